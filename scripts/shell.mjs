// What the build and lint scripts share. They run before `npm install`, so they use only Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = join(dirname(fileURLToPath(import.meta.url)), '..');
process.chdir(root);
process.env.PATH = [join(root, 'node_modules', '.bin'), process.env.PATH].join(delimiter);

/** As against an installed package. */
export const isClone = existsSync('src');

/** Runs a program with its output on standard error, and throws if it fails. */
export function run(program, args, env = {}) {
  const { status, error } = spawnSync(program, args, {
    stdio: ['ignore', 2, 2],
    env: { ...process.env, ...env },
    shell: process.platform === 'win32',
  });
  if (status !== 0) throw new Error(`${program} failed${error ? `: ${error.message}` : ''}`);
}

/** Whether a program is on the PATH, or an absolute path exists. */
export function has(program) {
  if (program.startsWith('/')) return existsSync(program);
  const endings = process.platform === 'win32' ? ['.exe', '.cmd', '.bat'] : [''];
  return process.env.PATH.split(delimiter).some((folder) =>
    endings.some((ending) => existsSync(join(folder, program + ending))),
  );
}

/** A file, or all files below a folder, with forward slashes. */
export function filesIn(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(`${path}/${name}`));
}

/** Installs the Debian packages of the programs that are missing, as { program: package }. */
export function ensureTools(tools) {
  const missing = Object.keys(tools).filter((program) => !has(program));
  if (missing.length === 0) return;
  const packages = [...new Set(missing.map((program) => tools[program]))];
  const isRoot = process.getuid?.() === 0;
  const canSudo = () => has('sudo') && spawnSync('sudo', ['-n', 'true']).status === 0;
  // npm hides what these steps print, so the notice below would not be seen.
  const isHidden = ['install', 'prepare'].includes(process.env.npm_lifecycle_event);
  if (isHidden || !has('apt-get') || !(isRoot || canSudo()))
    throw new Error(
      `Missing: ${missing.join(', ')}. Install it and try again. On Debian or Ubuntu: sudo apt-get install ${packages.join(' ')}`,
    );

  console.error(`Notice: installing the system packages ${packages.join(', ')} with apt-get.`);
  const apt = (...args) => {
    const command = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args];
    run(isRoot ? command[0] : 'sudo', isRoot ? command.slice(1) : command);
  };
  apt('update');
  apt('install', '-y', '--no-install-recommends', ...packages);
}

/** Runs `npm ci` if the lock file is newer than the last install. */
export function ensurePackages() {
  const installed = 'node_modules/.package-lock.json';
  const stale = () => statSync('package-lock.json').mtimeMs > statSync(installed).mtimeMs + 5000;
  if (!existsSync(installed) || stale())
    run('npm', [
      'ci',
      '--include=dev',
      '--ignore-scripts',
      '--no-audit',
      '--no-fund',
      '--no-dry-run',
    ]);
}

/** Runs a script's work, and ends with its message alone if it fails. */
export async function main(work) {
  try {
    await work();
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
