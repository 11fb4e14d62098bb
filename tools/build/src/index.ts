export { bundle, bundleOptions } from './bundle.js';
export { compilerOptions, ROOT, sourceOf } from './compiler-options.js';
export { publishFiles } from './publish-files.js';
export { typeErrors } from './type-errors.js';
export { recordBuild, sourceFiles } from './record-build.js';
