// How each product is built: the addon, the WASM module, the MPI addon and the bundles.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { buildWeb, webInputs } from './build-web.mjs';
import { noticesFor } from './notices.mjs';
import { ensureTools, filesIn, run } from './shell.mjs';

if (process.env.EMSDK)
  process.env.PATH = join(process.env.EMSDK, 'upstream/emscripten') + delimiter + process.env.PATH;

const jobs = String(availableParallelism());

/** Calls `build` unless `product` was made from the same `inputs`. */
async function whenChanged(name, product, inputs, build) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesIn)) hash.update(file).update(readFileSync(file));
  const [stamp, digest] = [`build/${name}.stamp`, hash.digest('hex')];
  if (existsSync(product) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  console.error(`Building the ${name}`);
  for (const folder of ['build', 'dist']) mkdirSync(folder, { recursive: true });
  await build();
  writeFileSync(stamp, digest);
}

export function buildAddon() {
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

/** From binding.gyp, which needs no CMake. */
export function buildWithGyp(folder) {
  // Node's own headers, where it has them, spare a download.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, 'include/node/node.h')) ? [`--nodedir=${prefix}`] : [];
  run('node-gyp', ['rebuild', '--silent', '--jobs=max', `--directory=${folder}`, ...headers]);
}

export function buildWasm() {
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
export function buildMpi() {
  const product = 'build/twoscale-mpi.node';
  return whenChanged('mpi', product, ['native/mpi'], () => {
    const require = createRequire(import.meta.url);
    const headers = ['node-addon-api', 'node-api-headers'].map(
      (name) => `-I${require(name).include_dir}`,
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
export function buildBundles() {
  const inputs = ['src', 'package-lock.json', 'tsconfig.json', 'scripts', ...webInputs()];
  return whenChanged('bundles', 'dist/cli.js', inputs, async () => {
    const { build } = await import('esbuild');
    for (const stale of ['dist/cli.bytecode', 'dist/types'])
      rmSync(stale, { force: true, recursive: true });
    const { metafile } = await build({
      metafile: true,
      entryPoints: { index: 'src/index.ts', cli: 'src/cli/main.ts', worker: 'src/node/worker.ts' },
      outdir: 'dist',
      bundle: true,
      minify: true,
      sourcemap: true,
      platform: 'node',
      target: 'node20',
      logLevel: 'warning',
    });
    const bundled = [...Object.keys(metafile.inputs), ...(await buildWeb())];
    writeFileSync('dist/third-party-notices.txt', noticesFor(bundled));
    writeFileSync(
      'dist/job.schema.json',
      execFileSync(process.execPath, ['bin/twoscale.js', 'schema']),
    );
    run('tsc', ['--noCheck']);
    saveBytecode();
  });
}

/** Of all that a typical job runs. Without it the command only starts later, so failure is no error. */
export function saveBytecode() {
  const job = ['run', 'examples/virtual-test/job.yaml', '--json', '--out', 'build/warm-up'];
  const env = { ...process.env, TWOSCALE_SAVE_BYTECODE: '1' };
  spawnSync(process.execPath, ['bin/twoscale.js', ...job], { env });
}
