import type { RequestOptions, RequestScope } from '../../api/request.js';
import { checkOptionNames, checkSignal } from '../../api/validate-options.js';
import { enterRequest } from '../unit/ambient.js';
import { Request } from '../unit/request.js';
import type { Runtime } from '../unit/runtime.js';

/** Runs `work` in a new request scope, which inherits no unit, tenant or user. */
export async function runRequest<T>(
  runtime: Runtime,
  work: (request: RequestScope) => T | Promise<T>,
  options: RequestOptions,
): Promise<T> {
  checkOptionNames(options, ['tenant', 'user', 'signal']);
  checkSignal(options.signal);
  const request = new Request(runtime);
  request.tenant = options.tenant;
  request.user = options.user;
  const leave: () => void = runtime.running.admit({
    evict() {
      request.interrupt.evict();
      void request.end(false).then(leave);
    },
  });
  const disarm = request.interrupt.arm(options);
  let succeeded = false;
  try {
    const result = await enterRequest(request, () => work(request));
    succeeded = true;
    return result;
  } finally {
    await enterRequest(request, () => request.end(succeeded)).finally(() => {
      disarm();
      leave();
    });
  }
}
