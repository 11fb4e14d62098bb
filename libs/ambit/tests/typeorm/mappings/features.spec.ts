import { sqlKind } from '@ambit/testing/stores';
import * as aggregates from './aggregates.js';
import * as children from './children.js';
import * as classes from './classes.js';
import * as inheritance from './inheritance.js';
import * as keys from './keys.js';
import * as listeners from './listeners.js';
import * as references from './references.js';
import * as removal from './removal.js';
import { useMapping } from './use-mapping.js';
import * as values from './values.js';

const TOPICS = {
  keys,
  values,
  classes,
  children,
  removal,
  references,
  inheritance,
  listeners,
  aggregates,
};

describe.each([sqlKind, 'memory'] as const)('mappings on %s', (kind) => {
  const mapped = useMapping(kind, {
    entities: Object.values(TOPICS).flatMap<any>(({ entities }) => entities),
    factories: values.factories,
    aggregates: aggregates.aggregates,
    subscribers: listeners.subscribers,
  });
  for (const [name, { tests }] of Object.entries(TOPICS)) describe(name, () => tests(mapped));
});
