import { homogenize } from '../../src';

/** Homogenizes a built-in geometry. `phases` holds the materials themselves. */
export function solveGeometry(geometry: any, phases: any, keys = {}, options = {}) {
  const names = Object.fromEntries(
    Object.entries(phases).map(([name, material]) => [name, material === 'void' ? 'void' : name]),
  );
  const solids = Object.entries(phases).filter(([, material]) => material !== 'void');
  const cell = { type: 'cell', geometry, phases: names, ...keys };
  const materials: any = { ...Object.fromEntries(solids), cell };
  return homogenize({ materials, material: 'cell' }, options);
}

export const isotropic = (E: number, nu: number, conductivity?: number) =>
  ({ type: 'elastic', E, nu, conductivity }) as const;

export const fromLame = (lambda: number, mu: number) =>
  isotropic((mu * (3 * lambda + 2 * mu)) / (lambda + mu), lambda / (2 * (lambda + mu)));
