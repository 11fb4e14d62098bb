export { processWide } from '@ambit/domain/internal';
