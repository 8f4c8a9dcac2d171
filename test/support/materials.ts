import type { Material } from '../../src/material/material';
import { compareTangent } from '../../src/material/tangent-check';

export const elasticResin = { type: 'elastic', E: 3000, nu: 0.35 } as const;
export const plasticResin = {
  ...elasticResin,
  type: 'plastic',
  yield: 30,
  hardening: { type: 'linear', H: 300 },
} as const;
export const glass = { type: 'elastic', E: 72000, nu: 0.22 } as const;
export const ply = {
  type: 'elastic',
  ...{ E1: 140e3, E2: 10e3, E3: 8e3, nu12: 0.3, nu13: 0.25, nu23: 0.45 },
  ...{ G12: 5e3, G13: 4e3, G23: 3e3 },
} as const;

/** After the strains of `history`, the tangent at `strain` and its central differences. */
export function tangentAndDifferences(material: Material, history: number[][], strain: number[]) {
  const { tangent, differences } = compareTangent(material, [...history, strain])!;
  return [tangent, differences];
}
