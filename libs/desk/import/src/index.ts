export type { ImportSource } from './files/find-files.js';
export { importFiles } from './import-files.js';
export { describeFault, type ImportFault } from './run/faults.js';
export { IMPORT_LIMITS } from './run/limits.js';
export type { ImportOptions, ImportProgress } from './run/options.js';
export { ImportOptionError, parseImportOptions } from './run/parse-options.js';
export type { ImportReport } from './run/report.js';
export type { Buses } from './write/buses.js';
