// Electron's binary is not run. The example's own scripts are, on a stand-in for its API that is
// made of real ports and real child processes.
import { type ChildProcess, execFileSync, fork } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { run } from '../../src';
import { connectionOver, ServiceClient } from '../../src/job/client';
import { barFiles, barJob } from '../support/browser';
import { expectClose, root, temporaryFolder } from '../support/helpers';

const folder = temporaryFolder();
const children: ChildProcess[] = [];
let env = process.env;

const parentPort = `process.parentPort = {
  postMessage: (message) => process.send(message),
  on: (_, listener) => process.on('message', (data) => listener({ data })),
};`;

const mainPortOf = (port: MessagePort) => ({
  on: (name: string, listener) => port.on(name, (data) => listener({ data })),
  postMessage: (message) => port.postMessage(message),
  start: () => port.start(),
  close: () => port.close(),
});

const window = Object.assign(new EventEmitter(), { addEventListener: EventEmitter.prototype.on });
const opened: any = {};
const ipcMain = new EventEmitter();
const mockElectron = {
  app: { on: () => undefined, whenReady: async () => undefined },
  BrowserWindow: function (options) {
    Object.assign(opened, options);
    const webContents = { on: () => undefined, setWindowOpenHandler: () => undefined };
    return { webContents, loadFile: (file) => (opened.file = file) };
  },
  ipcMain,
  ipcRenderer: {
    postMessage: (name, _, ports) => ipcMain.emit(name, { ports: ports.map(mainPortOf) }),
  },
  contextBridge: { exposeInMainWorld: (name, value) => (window[name] = value) },
  utilityProcess: {
    fork() {
      const child = fork(join(folder, 'solver.js'), { serialization: 'advanced', env });
      children.push(child);
      return Object.assign(child, { postMessage: (message) => child.send(message) });
    },
  },
};
jest.mock('electron', () => mockElectron, { virtual: true });

// As src/workbench/solver.ts connects.
const client = new ServiceClient(async (listener) => {
  const { port1, port2 } = new MessageChannel();
  window.emit('message', { source: window, data: 'twoscale:connect', ports: [port2] });
  return connectionOver(port1 as any, listener);
});
const solve = (job: object, options = {}): Promise<any> =>
  client.call(
    'run',
    [
      { job, files: barFiles },
      { writes: true, shows: true, threads: 2 },
    ],
    options,
  );

beforeAll(async () => {
  const args = ['examples/electron/solver.ts', '--format=cjs', `--banner:js=${parentPort}`];
  writeFileSync(
    join(folder, 'solver.js'),
    execFileSync(join(root, 'node_modules/.bin/esbuild'), args, { cwd: root }),
  );
  Object.assign(globalThis, { window });
  await import('../../examples/electron/main');
  await import('../../examples/electron/preload');
});
afterEach(async () => {
  client.close();
  const running = children
    .splice(0)
    .filter((child) => child.exitCode === null && !child.signalCode);
  await Promise.all(running.map((child) => once(child, 'exit')));
});

it('opens the workbench in an isolated window', () => {
  expect(opened.webPreferences).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
  });
  expect(existsSync(opened.file) && window['twoscaleDesktop']).toBe(true);
});

it('runs FE² on the addon in another process, with progress, files and fields', async () => {
  const events: any[] = [];
  const result = await solve(barJob(2), { onEvent: (event) => events.push(event) });
  const { history } = await run<'structure'>(barJob(2), { files: barFiles });
  expect(result.backend).toBe('native');
  expectClose(result.history.reactions.right, history.reactions.right, 0);
  expect(events.some(({ progress }) => progress?.fraction === 0.5)).toBe(true);
  expect(events.find(({ file }) => file === 'report.html').bytes.length).toBeGreaterThan(1e5);
  expect(events.at(-1).presentation.scenes[0].frames).toHaveLength(2);
});

it('ends the process to cancel, and tells when it has died', async () => {
  const controller = new AbortController();
  const cancelled = solve(barJob(100_000), {
    signal: controller.signal,
    onEvent: () => controller.abort(),
  });
  await expect(cancelled).rejects.toMatchObject({ name: 'AbortError' });
  await once(children[0], 'exit');
  const crashed = solve(barJob(100_000), { onEvent: () => children[1].kill('SIGKILL') });
  await expect(crashed).rejects.toThrow('The solver ended unexpectedly');
});

it('gives a job neither the disk nor code', async () => {
  const job = barJob(1);
  job.materials.composite.mesh = join(root, 'examples/meshes/sphere-tet4-small.msh');
  await expect(solve(job)).rejects.toThrow('was not given');
  job.materials.composite = { type: 'user', module: 'bar.inp' };
  await expect(solve(job)).rejects.toThrow("does not run users' code");
});

it('falls back to WASM, and says so', async () => {
  env = { ...process.env, TWOSCALE_ADDON: join(folder, 'missing.node') };
  const result = await solve(barJob(1)).finally(() => (env = process.env));
  expect(result.backend).toBe('wasm');
  expect(result.warnings[0]).toMatch(/native back end is not available/);
});

it('finds the addon and the worker beside an asar archive', () => {
  const copy = (file: string, to: string) =>
    cpSync(join(root, file), join(folder, to, 'twoscale', file));
  for (const file of ['package.json', 'dist/index.js']) copy(file, 'app.asar');
  for (const file of ['dist/worker.js', 'package.json', 'build/native/Release/twoscale.node'])
    copy(file, 'app.asar.unpacked');
  writeFileSync(
    join(folder, 'input.json'),
    JSON.stringify([barJob(1), { files: barFiles, threads: 2 }]),
  );
  const program = `require('./app.asar/twoscale').run(...require('./input.json')).then((r) => console.log(r.backend))`;
  expect(String(execFileSync(process.execPath, ['-e', program], { cwd: folder }))).toBe('native\n');
});
