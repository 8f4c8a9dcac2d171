// Runs the core under AddressSanitizer with UndefinedBehaviorSanitizer, and under ThreadSanitizer.
// `address` or `thread` as an argument keeps to that one. Linux and GCC only.
import { execFileSync, spawnSync } from 'node:child_process';
import { availableParallelism, machine } from 'node:os';
import { join } from 'node:path';
import { ensurePackages, ensureTools, main, root, run } from './shell.mjs';

const sanitizers = {
  address: {
    flags: 'address,undefined',
    runtime: 'libasan.so',
    // Node itself leaks at exit, so leaks are left to verify/memory.test.ts.
    options: { ASAN_OPTIONS: 'detect_leaks=0', UBSAN_OPTIONS: 'print_stacktrace=1' },
  },
  thread: {
    flags: 'thread',
    runtime: 'libtsan.so',
    // Node is not instrumented, so its own locks are invisible.
    options: { TSAN_OPTIONS: 'halt_on_error=1 ignore_noninstrumented_modules=1' },
  },
};

function build(name) {
  const folder = `build/sanitize-${name}`;
  const headers = ['node-api-headers/include', 'node-addon-api'].map((path) =>
    join(root, 'node_modules', path),
  );
  const settings = [
    'CMAKE_CXX_COMPILER=g++',
    `CMAKE_JS_INC=${headers.join(';')}`,
    `TWOSCALE_SANITIZE=${sanitizers[name].flags}`,
  ];
  run('cmake', ['-B', folder, '--log-level=WARNING', ...settings.map((each) => `-D${each}`)]);
  run('cmake', ['--build', folder, '--parallel', String(availableParallelism())]);
  return join(root, folder, 'twoscale.node');
}

await main(async () => {
  ensurePackages();
  ensureTools({ cmake: 'cmake', 'g++': 'g++', make: 'make', setarch: 'util-linux' });
  const { buildSync } = await import('esbuild');
  const program = 'build/sanitized.js';
  const asked = Object.keys(sanitizers).filter((name) => process.argv.includes(name));
  for (const name of asked.length > 0 ? asked : Object.keys(sanitizers)) {
    const addon = build(name);
    const entryPoints = ['test/robustness/sanitized.ts'];
    buildSync({ entryPoints, outfile: program, bundle: true, platform: 'node' });
    // The C++ library is loaded early too, or the runtime cannot intercept exceptions.
    const libraries = [sanitizers[name].runtime, 'libstdc++.so'].map((library) =>
      String(execFileSync('g++', [`-print-file-name=${library}`])).trim(),
    );
    const node = ['env', `LD_PRELOAD=${libraries.join(':')}`, process.execPath, program, name];
    // The runtimes of GCC 12 do not start under the address randomization of newer kernels.
    const fixed = [machine(), '--addr-no-randomize'];
    const options = { ...sanitizers[name].options, TWOSCALE_ADDON: addon };
    if (succeeds('setarch', [...fixed, 'true'])) run('setarch', [...fixed, ...node], options);
    else run(node[0], node.slice(1), options);
  }
});

function succeeds(program, args) {
  return spawnSync(program, args).status === 0;
}
