export { cachedFolder } from './cached-folder.js';
export { condaPrograms } from './conda.js';
export { Folder } from './folder.js';
export { runCheck, step } from './run-check.js';
export { commitAll, snapshotRepository } from './snapshot.js';
