import * as children from './children.js';
import { useMapping } from './use-mapping.js';
import * as values from './values.js';

// `npm run check:package` also runs the package under Node's own flag.
describe('mappings where the host forbids code generation', () => {
  let refused = 0;
  globalThis.Function = new Proxy(Function, {
    construct() {
      refused++;
      throw new EvalError('Code generation from strings disallowed for this context');
    },
  });
  const mapped = useMapping('memory', {
    entities: [...values.entities, ...children.entities],
    factories: values.factories,
  });

  it('is refused its generated functions', () => expect(refused).toBeGreaterThan(0));
  values.tests(mapped);
  children.tests(mapped);
});
