export { bundle } from './bundle.js';
export { BASE_TSCONFIG, isExternal, ROOT, sourceOf } from './paths.js';
export { publishFiles } from './publish-files.js';
