export { Shipping, type Dispatch, type Recipient } from './shipping.js';
