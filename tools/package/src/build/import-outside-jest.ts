import type { OutputPlugin } from 'rollup';

// Jest in CommonJS mode refuses import(), and PGlite calls it even from its own CommonJS build.
const LOADER = `
async function importPeer(name) {
  try {
    return await import(name);
  } catch (error) {
    if (error?.code !== 'ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING_FLAG') throw error;
    const vm = require('node:vm');
    const load = vm.runInThisContext('(name) => import(name)', {
      filename: __filename,
      importModuleDynamically: vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
    });
    return load(name);
  }
}
`;

/** Lets the CommonJS build load PGlite with Node's own loader, when a sandbox has none. */
export const importOutsideJest: OutputPlugin = {
  name: 'import-outside-jest',
  renderDynamicImport: ({ targetModuleId }) =>
    targetModuleId === '@electric-sql/pglite' ? { left: 'importPeer(', right: ')' } : null,
  renderChunk: (code) => (code.includes('importPeer(') ? code + LOADER : null),
};
