import type { Interrupt } from '../../base/interrupt.js';
import { ambientRequest } from '../unit/ambient.js';
import type { Runtime } from '../unit/runtime.js';

/** Makes `close`, and the request if there is one, wait for a scope. Gives the function to leave. */
export function registerRunning(runtime: Runtime, interrupt: Interrupt): () => void {
  const leave = runtime.running.admit(interrupt);
  const request = ambientRequest(runtime.ambit);
  if (!request?.isOpen) return leave;
  const letGo = request.hold(interrupt);
  return () => {
    letGo();
    leave();
  };
}
