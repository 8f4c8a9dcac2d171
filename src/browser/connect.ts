import report from 'packed:report';
import wasm from 'packed:wasm';
import worker from 'packed:worker';
import type { Connect } from '../job/client';
import type { ServiceMessage } from '../job/messages';
import { launch } from './launch';
import { unpack } from './packing';

let parts: Promise<[Blob, WebAssembly.Module]> | undefined;

/** The solver in a Web Worker. The core is compiled once for all of them. */
export const connectToWorker: Connect = async (listener) => {
  const [script, core] = await (parts ??= Promise.all([
    unpack(worker, 'text/javascript').blob(),
    unpack(wasm)
      .arrayBuffer()
      .then((bytes) => WebAssembly.compile(bytes)),
  ]));
  const own = launch<ServiceMessage>(
    { role: 'job', script, core, report },
    (message) => listener.message(message),
    (reason) => listener.died(reason),
  );
  return { send: (call) => own.postMessage(call), close: () => own.terminate() };
};
