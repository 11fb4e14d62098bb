/**
 * @typedef {object} Constraint
 * @property {string} sourceTag
 * @property {string[]} onlyDependOnLibsWithTags
 * @property {string[]} [allowedExternalImports]
 * @property {string[]} [bannedExternalImports]
 */

const DRIVERS = ['typeorm', 'typeorm/*', 'pg', 'pg/*', 'pg-*', '@electric-sql/*'];
const NEST = ['@nestjs/*'];
const AMBIT_CORE = ['ambit:domain', 'ambit:core'];

/**
 * Imports point inward, so the source of a context can form no cycle of projects.
 * @type {Constraint[]}
 */
const LAYERS = [
  { sourceTag: 'type:contracts', onlyDependOnLibsWithTags: [], allowedExternalImports: [] },
  {
    sourceTag: 'type:domain',
    onlyDependOnLibsWithTags: ['type:contracts', 'ambit:domain'],
    allowedExternalImports: [],
  },
  {
    sourceTag: 'type:application',
    onlyDependOnLibsWithTags: ['type:contracts', 'type:domain', ...AMBIT_CORE, 'ambit:nestjs'],
    bannedExternalImports: DRIVERS,
  },
  {
    sourceTag: 'type:infrastructure',
    onlyDependOnLibsWithTags: [
      'type:contracts',
      'type:domain',
      'type:application',
      'context:ambit',
    ],
  },
  {
    sourceTag: 'type:app',
    onlyDependOnLibsWithTags: [
      'type:contracts',
      'type:domain',
      'type:application',
      'type:infrastructure',
      'type:app',
      'context:ambit',
    ],
  },
  { sourceTag: 'ambit:domain', onlyDependOnLibsWithTags: [], allowedExternalImports: [] },
  {
    sourceTag: 'ambit:core',
    onlyDependOnLibsWithTags: ['ambit:domain'],
    bannedExternalImports: [...DRIVERS, ...NEST],
  },
  { sourceTag: 'ambit:inspector-page', onlyDependOnLibsWithTags: ['ambit:core'] },
  { sourceTag: 'ambit:typeorm', onlyDependOnLibsWithTags: AMBIT_CORE, bannedExternalImports: NEST },
  {
    sourceTag: 'ambit:nestjs',
    onlyDependOnLibsWithTags: AMBIT_CORE,
    bannedExternalImports: DRIVERS,
  },
  ...['ambit:testing', 'ambit:outbox'].map((sourceTag) => ({
    sourceTag,
    onlyDependOnLibsWithTags: [...AMBIT_CORE, 'ambit:typeorm'],
    bannedExternalImports: NEST,
  })),
  { sourceTag: 'type:tool', onlyDependOnLibsWithTags: ['type:tool', 'context:ambit'] },
];

/** @typedef {{ name: string, data: { tags?: string[] } }} Project */

/**
 * The options of `@nx/enforce-module-boundaries`. Tests may cross layers, but not contexts.
 * @param {readonly Project[]} projects The contexts come from their tags, so a new one needs no edit.
 * @param {'source' | 'tests'} kind
 * @returns {object}
 */
export function boundaries(projects, kind) {
  const shared = kind === 'tests' ? ['context:ambit', 'type:tool'] : ['context:ambit'];
  const contexts = [...new Set(projects.flatMap(({ data }) => data.tags ?? []))].filter(
    (tag) => tag.startsWith('context:') && tag !== 'context:desk',
  );
  const walls = contexts.map((tag) => ({
    sourceTag: tag,
    onlyDependOnLibsWithTags: tag === 'context:ambit' ? shared : [tag, 'type:contracts', ...shared],
  }));
  const anything = { sourceTag: '*', onlyDependOnLibsWithTags: ['*'] };
  return {
    depConstraints: [...walls, ...(kind === 'tests' ? [anything] : LAYERS)],
  };
}
