// Installs what is missing, and builds what has changed: the addon, the WASM module, the bundles.
// With --any-backend, one working build of the core is enough. The MPI addon is built where there
// is an MPI; --mpi installs one. --chromium installs the browser that the tests drive.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, join } from 'node:path';
import { buildWeb, webInputs } from './build-web.mjs';
import { ensurePackages, ensureTools, filesIn, has, main, run } from './shell.mjs';

const jobs = String(availableParallelism());

/** Calls `build` unless `product` was made from the same `inputs`. */
async function whenChanged(name, product, inputs, build) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesIn)) hash.update(file).update(readFileSync(file));
  const [stamp, digest] = [`build/${name}.stamp`, hash.digest('hex')];
  if (existsSync(product) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  console.error(`Building the ${name}`);
  await build();
  writeFileSync(stamp, digest);
}

function buildAddon() {
  return whenChanged(
    'addon',
    'build/native/Release/twoscale.node',
    ['native', 'CMakeLists.txt'],
    () => {
      if (process.platform === 'linux') ensureTools({ cmake: 'cmake', 'c++': 'g++', make: 'make' });
      run('cmake-js', [
        'build',
        '--out',
        'build/native',
        '--parallel',
        jobs,
        '--log-level',
        'warn',
      ]);
    },
  );
}

function buildWasm() {
  return whenChanged('wasm', 'dist/twoscale.wasm', ['native', 'wasm', 'CMakeLists.txt'], () => {
    ensureTools({ cmake: 'cmake', make: 'make', emcmake: 'emscripten' });
    // Debian's Emscripten finds the Node modules of its own tools only with this.
    const env = { NODE_PATH: '/usr/share/nodejs' };
    run('emcmake', ['cmake', '-B', 'build/wasm', '-DCMAKE_BUILD_TYPE=Release'], env);
    run('cmake', ['--build', 'build/wasm', '--parallel', jobs], env);
    copyFileSync('build/wasm/twoscale.wasm', 'dist/twoscale.wasm');
  });
}

/** With the cluster's own compiler wrapper, which knows where its MPI is. */
function buildMpi() {
  const product = 'build/twoscale-mpi.node';
  return whenChanged('mpi', product, ['native/mpi'], () => {
    const headers = ['node-addon-api', 'node-api-headers/include'].map(
      (path) => `-Inode_modules/${path}`,
    );
    const flags = [
      '-std=c++17',
      '-O2',
      '-shared',
      '-fPIC',
      '-DNAPI_CPP_EXCEPTIONS',
      '-DNAPI_VERSION=8',
    ];
    run('mpicxx', [...flags, ...headers, 'native/mpi/mpi.cpp', '-o', product]);
  });
}

/** One file for each entry point: a command that loads hundreds of modules starts slowly. */
function buildBundles() {
  const inputs = ['src', 'package-lock.json', 'tsconfig.json', 'scripts', ...webInputs()];
  return whenChanged('bundles', 'dist/cli.js', inputs, async () => {
    const { build } = await import('esbuild');
    rmSync('dist/cli.bytecode', { force: true });
    await build({
      entryPoints: { index: 'src/index.ts', cli: 'src/cli/main.ts', worker: 'src/node/worker.ts' },
      outdir: 'dist',
      bundle: true,
      minify: true,
      sourcemap: true,
      platform: 'node',
      target: 'node20',
      logLevel: 'warning',
    });
    await buildWeb();
    run('tsc', ['--noCheck']);
    saveBytecode();
  });
}

/** Of all that a typical job runs. Without it the command only starts later, so failure is no error. */
function saveBytecode() {
  const job = ['run', 'examples/virtual-test/job.yaml', '--json', '--out', 'build/warm-up'];
  const env = { ...process.env, TWOSCALE_SAVE_BYTECODE: '1' };
  spawnSync(process.execPath, ['bin/twoscale.js', ...job], { env });
}

async function buildAnyBackend() {
  try {
    await buildAddon();
  } catch (error) {
    console.error(`${error.message}\nThe addon was not built; building the WASM module instead.`);
    return buildWasm();
  }
  if (has('emcmake')) await buildWasm().catch((error) => console.error(error.message));
}

await main(async () => {
  if (process.env.EMSDK)
    process.env.PATH =
      join(process.env.EMSDK, 'upstream/emscripten') + delimiter + process.env.PATH;
  for (const folder of ['build', 'dist']) mkdirSync(folder, { recursive: true });
  ensurePackages();
  if (process.argv.includes('--any-backend')) await buildAnyBackend();
  else {
    await buildAddon();
    await buildWasm();
  }
  if (process.argv.includes('--mpi')) {
    ensureTools({ mpicxx: 'libopenmpi-dev', mpirun: 'openmpi-bin' });
    await buildMpi();
  } else if (has('mpicxx')) await buildMpi().catch((error) => console.error(error.message));
  await buildBundles();
  if (process.argv.includes('--chromium') && !process.env.TWOSCALE_CHROMIUM)
    ensureTools({ chromium: 'chromium' });
});
