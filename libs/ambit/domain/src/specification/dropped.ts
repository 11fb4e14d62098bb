import { processWide } from '../process-wide.js';
import type { Condition } from './condition.js';
import { testBeforeOr } from './short-circuit.js';

const MAX_QUOTED = 160;

/** The specifications that the running criteria have made, and that nothing has taken yet. */
const building = processWide<{ unused?: Map<object, Condition> | undefined }>(
  'unusedSpecifications',
  () => ({}),
);

export function noteMade(specification: object, condition: Condition): void {
  building.unused?.set(specification, condition);
}

export function noteUsed(specification: object): void {
  building.unused?.delete(specification);
}

/**
 * Builds the condition of a function, and marks it if the function lost a test on the way.
 * It is no error: a correct program may build several conditions and return one.
 * @param tested The first name in the path of each test that `build` has made.
 */
export function markingDropped(
  criteria: object,
  tested: ReadonlySet<string>,
  build: () => Condition,
): Condition {
  const isOutermost = !building.unused;
  const unused = (building.unused ??= new Map<object, Condition>());
  let condition: Condition;
  try {
    condition = build();
  } finally {
    if (isOutermost) building.unused = undefined;
  }
  const source = Function.prototype.toString.call(criteria);
  const [lost] = isOutermost ? unused.values() : [];
  const before = lost ? undefined : testBeforeOr(source, tested);
  if (!lost && before === undefined) return condition;
  const problem = lost
    ? `builds a test of ${pathIn(lost)}, and leaves it out of its result`
    : `never reaches what follows its test of ${before}`;
  const dropped =
    `The specification \`${source.replace(/\s+/g, ' ').slice(0, MAX_QUOTED)}\` ${problem}. ` +
    'To `&&`, `||`, `?:` and `if`, every test is true. Join tests with `.and()` and `.or()`, ' +
    'use what those return, and build only the tests that you use.';
  return { kind: 'and', parts: [condition], dropped };
}

/** Keys inside JSON may be users' data, so only the property is named. */
function pathIn(condition: Condition): string {
  let node: Condition | undefined = condition;
  while (node && !('path' in node)) node = 'part' in node ? node.part : node.parts.at(-1);
  return node?.path.split('.')[0] ?? 'nothing';
}
