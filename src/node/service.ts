import { serveOn } from '../job/service';
import { nodeHost } from './host';

/**
 * Makes this process the solver behind a workbench, as in examples/electron. Messages for the
 * workbench go to `send`; call the returned function with each that comes from it. Its jobs read
 * only the files that come with them, write none, and load no code.
 */
export function answerWorkbench(send: (message: unknown) => void): (message: unknown) => void {
  return serveOn(nodeHost, send);
}
