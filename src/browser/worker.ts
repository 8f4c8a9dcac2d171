/** The entry point of a Web Worker. */

import { openWasm } from '../core/wasm';
import type { Host } from '../job/host';
import { serveOn } from '../job/service';
import type { Reply, Request, WorkerLink } from '../parallel/protocol';
import { serve } from '../parallel/server';
import { type Kit, launch } from './launch';
import { toBase64, unpack } from './packing';

/** Each has a WASM memory of its own, so more would fill a laptop's. */
const mostWorkers = 8;

/** It has no `loadModule`: a job in a page runs no code of its own. */
function hostOf(kit: Kit): Host {
  return {
    cores: Math.min(navigator.hardwareConcurrency || 1, mostWorkers),
    only: 'wasm',
    openBackend: () => openWasm(kit.core),
    startWorker(listener): WorkerLink {
      const worker = launch<Reply>(
        { ...kit, role: 'points', report: '' },
        (reply) => listener.reply(reply),
        (reason) => listener.died(reason),
      );
      return { send: (request) => worker.postMessage(request), stop: () => worker.terminate() };
    },
    report: { script: () => unpack(kit.report).text(), toBase64 },
  };
}

self.onmessage = ({ data: kit }: MessageEvent<Kit>): void => {
  const send = (message: unknown): void => self.postMessage(message);
  const handle =
    kit.role === 'job' ? serveOn(hostOf(kit), send) : serve(() => openWasm(kit.core), send);
  self.onmessage = ({ data }: MessageEvent<Request>): void => void handle(data);
};
