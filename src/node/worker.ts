/** The entry point of a worker thread. */

import { parentPort } from 'node:worker_threads';
import type { Request } from '../parallel/protocol';
import { serve } from '../parallel/server';
import { nodeHost } from './host';

const handle = serve(
  (name) => nodeHost.openBackend(name, 1),
  (reply) => parentPort?.postMessage(reply),
  nodeHost.loadModule,
);
parentPort?.on('message', (request: Request) => void handle(request));
