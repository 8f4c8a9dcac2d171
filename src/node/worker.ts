/** The entry point of a worker thread. */

import { parentPort } from 'node:worker_threads';
import { serve } from '../parallel/server';
import { nodeHost } from './host';

parentPort?.on(
  'message',
  serve(
    (name) => nodeHost.openBackend(name, 1),
    (reply) => parentPort?.postMessage(reply),
    nodeHost.loadModule,
  ),
);
