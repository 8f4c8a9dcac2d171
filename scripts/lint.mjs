// Checks formats, lints and type-checks. With --fix, it rewrites the formats and does nothing else.
// `ts` or `cpp` as an argument keeps to that language.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { ensurePackages, ensureTools, filesIn, main, run } from './shell.mjs';

const flags = process.argv.slice(2);
const fix = flags.includes('--fix');

/** Without its install script, Electron's package is its typings, and downloads no binary. */
function ensureElectronTypings() {
  const read = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {});
  const wanted = read('examples/electron/package.json').devDependencies.electron;
  if (read('build/electron/node_modules/electron/package.json').version === wanted) return;
  const quiet = ['--ignore-scripts', '--no-save', '--no-audit', '--no-fund', '--loglevel=error'];
  run('npm', ['install', '--prefix', 'build/electron', ...quiet, `electron@${wanted}`]);
}

function lintTypeScript() {
  run('prettier', [fix ? '--write' : '--check', '--log-level', 'warn', '.']);
  if (fix) return;
  ensureElectronTypings();
  run('eslint', ['--max-warnings', '0', '.']);
  run('tsc', ['--noEmit']);
  run('tsc', ['--noEmit', '--project', 'tsconfig.electron.json']);
  run('ts-node', ['scripts/reference/index.ts', '--check']);
}

async function lintCpp() {
  ensureTools({ 'clang-format': 'clang-format', ...(fix ? {} : { 'clang-tidy': 'clang-tidy' }) });
  const files = ['native', 'wasm', 'bench'].flatMap(filesIn).filter((f) => /\.(h|[ch]pp)$/.test(f));
  run('clang-format', [...(fix ? ['-i'] : ['--dry-run', '-Werror']), ...files]);
  if (fix) return;

  // The benchmark's peer programs are linted too, which takes their libraries' headers.
  ensureTools({
    '/usr/include/suitesparse/cholmod.h': 'libsuitesparse-dev',
    mpicxx: 'libopenmpi-dev',
  });
  const headers = ['node_modules/node-addon-api', 'node_modules/node-api-headers/include'];
  const compiler = ['-std=c++20', '-Inative', '-DNAPI_CPP_EXCEPTIONS', '-Wno-unknown-attributes'];
  compiler.push(...headers.flatMap((folder) => ['-isystem', folder]));
  const wrapped = String(execFileSync('mpicxx', ['-show'])).split(' ');
  compiler.push(
    ...wrapped.filter((flag) => flag.startsWith('-I')).map((flag) => `-isystem${flag.slice(2)}`),
  );
  const queue = files.filter((file) => file.endsWith('.cpp'));
  const findings = [];
  const work = async () => {
    for (let file = queue.pop(); file; file = queue.pop())
      await promisify(execFile)('clang-tidy', ['--quiet', file, '--', ...compiler]).catch((error) =>
        findings.push(error.stdout || error.message),
      );
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  if (findings.length > 0) throw new Error(findings.join('\n'));
}

await main(async () => {
  ensurePackages();
  if (!flags.includes('cpp')) lintTypeScript();
  if (!flags.includes('ts')) await lintCpp();
});
