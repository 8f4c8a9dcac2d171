import { spawnSync } from 'node:child_process';

/** $PYTHON names the interpreter that has the peers from PyPI. */
export const python: string = process.env.PYTHON ?? 'python3';

export function hasPython(...modules: string[]): boolean {
  return spawnSync(python, ['-c', `import ${modules.join(', ')}`]).status === 0;
}
