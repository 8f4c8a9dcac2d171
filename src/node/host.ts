/** Finds and loads the two builds of the core, and starts worker threads. */

import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Backend, BackendName } from '../core/backend';
import { type Addon, openNative } from '../core/native';
import { openWasm } from '../core/wasm';
import type { Host } from '../job/host';
import type { Reply, WorkerLink, WorkerListener } from '../parallel/protocol';
import type { ReportKit } from '../report/html';
import { loadModule } from './modules';

/** This code runs from src/node, and bundled from dist. */
export const packageRoot: string = existsSync(join(__dirname, '..', 'package.json'))
  ? dirname(__dirname)
  : join(__dirname, '..', '..');

/** In a packaged Electron app, what the system has to open lies beside the archive. */
function outsideArchive(file: string): string {
  const unpacked = file.replace(/\.asar(?=[\\/])/, '.asar.unpacked');
  return existsSync(unpacked) ? unpacked : file;
}

const addons = new Map<string, Addon>();
let wasmModule: Promise<WebAssembly.Module> | undefined;

/** TWOSCALE_ADDON names an addon to load in place of those that cmake-js and node-gyp build. */
function loadAddon(): Addon {
  const built = ['build/native/Release', 'build/Release'].map((folder) =>
    outsideArchive(join(packageRoot, folder, 'twoscale.node')),
  );
  const file = process.env.TWOSCALE_ADDON ?? built.find((path) => existsSync(path));
  if (file === undefined) throw new Error('the addon has not been built');
  let addon = addons.get(file);
  if (!addon) {
    const module = { exports: {} };
    process.dlopen(module, file);
    addons.set(file, (addon = module.exports as Addon));
  }
  return addon;
}

async function openBackend(name: BackendName, threads: number): Promise<Backend> {
  if (name === 'native') {
    const limit = Math.min(totalmem(), process.constrainedMemory() || Infinity);
    return openNative(loadAddon(), threads, limit);
  }
  const file = join(packageRoot, 'dist', 'twoscale.wasm');
  if (!existsSync(file)) throw new Error('the WASM module has not been built');
  return openWasm(await (wasmModule ??= WebAssembly.compile(readFileSync(file))));
}

function startWorker(listener: WorkerListener): WorkerLink {
  // The flags of this process, such as a TypeScript loader, are not for the bundled worker.
  const worker = new Worker(outsideArchive(join(packageRoot, 'dist', 'worker.js')), {
    execArgv: [],
  });
  worker.on('message', (reply: Reply) => listener.reply(reply));
  worker.on('error', (error) => listener.died(error.message));
  worker.on('exit', (code) => listener.died(`exit code ${code}`));
  return {
    send: (request) => worker.postMessage(request),
    stop: () => void worker.terminate(),
  };
}

const report: ReportKit = {
  script(): Promise<string> {
    const file = join(packageRoot, 'dist', 'report.js');
    const excuse = `document.body.append('This report needs "npm run build".')`;
    // The bundle is ASCII, which spares the work of decoding it.
    return Promise.resolve(existsSync(file) ? readFileSync(file, 'latin1') : excuse);
  },
  toBase64: ({ buffer, byteOffset, length }) =>
    Buffer.from(buffer, byteOffset, length).toString('base64'),
};

export const nodeHost: Host = {
  cores: availableParallelism(),
  startWorker,
  openBackend,
  loadModule,
  report,
};
