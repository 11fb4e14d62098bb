export { taxPolicy } from './adapters/tax-policy.js';
export { DeskModule } from './desk.module.js';
export { deskOf, openDesk, type Desk } from './open-desk.js';
export * from './sample/index.js';
export { onOrOff, readEnvironment, wholeNumber } from './start-up/environment.js';
export { describeFailure, SettingError } from './start-up/failures.js';
export { createLogger, nestLogger } from './start-up/logging.js';
export { runService, type Service } from './start-up/run-service.js';
export { readDeskSettings, type DeskSettings } from './start-up/settings.js';
