import type { OutputPlugin } from 'rollup';

// Jest in CommonJS mode refuses import(). PGlite calls it even from its own CommonJS build, so it
// must load outside the sandbox. graphile-worker must load inside, to recognise its errors.
const LOADER = `
function loadUnderJest(name, error) {
  if (error?.code !== 'ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING_FLAG') throw error;
  if (name !== '@electric-sql/pglite') return require('node:module').createRequire(__filename)(name);
  const vm = require('node:vm');
  const load = vm.runInThisContext('(name) => import(name)', {
    filename: __filename,
    importModuleDynamically: vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  });
  return load(name);
}
`;

/**
 * Lets the CommonJS build load a lazy peer when a sandbox has no import(). The import keeps its
 * literal name and a try block, by which a bundler finds it and may do without it.
 */
export const importOutsideJest: OutputPlugin = {
  name: 'import-outside-jest',
  renderDynamicImport: ({ targetChunk, targetModuleId }) =>
    targetChunk
      ? null
      : {
          left: '(async () => { try { return await import(',
          right: `); } catch (error) { return loadUnderJest(${JSON.stringify(targetModuleId)}, error); } })()`,
        },
  renderChunk: (code) => (code.includes('loadUnderJest(') ? code + LOADER : null),
};
