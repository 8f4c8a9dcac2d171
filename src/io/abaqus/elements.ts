import type { ElementType } from '../../core/elements';
import { type ElementKind, kindOf } from '../../mesh/builder';
import type { Keyword } from './keywords';

/** Letters after the node count choose a formulation, which the job decides here. */
const types: readonly [RegExp, ElementType][] = [
  [/^D?C3D4(?!\d)/, 'tet4'],
  [/^D?C3D10/, 'tet10'],
  [/^D?C3D8/, 'hex8'],
  [/^D?C3D20/, 'hex20'],
  [/^D?C3D6/, 'wedge6'],
  [/^D?C3D15(?!V)/, 'wedge15'],
  [/^(CPE|CPS|CPEG|DC2D|S|STRI|SFM3D)3/, 'tri3'],
  [/^(CPE|CPS|CPEG|DC2D|SFM3D)6/, 'tri6'],
  [/^(CPE|CPS|CPEG|DC2D|S|SFM3D)4/, 'quad4'],
  [/^(CPE|CPS|CPEG|DC2D|SFM3D)8/, 'quad8'],
];

/** Lines and points, which only mark nodes; by their number. */
const markers: readonly [RegExp, number][] = [
  [/^(MASS|ROTARYI|SPRING1|DASHPOT1|HEATCAP|DCOUP[23]D)$/, 1],
  [/^(T[23]D2|B[23][13]|SPRING[2A]|DASHPOT[2A]|CONN[23]D2)/, 2],
  [/^(T[23]D3|B[23]2)/, 3],
];

export function isShell(type: string): boolean {
  return /^S(TRI)?\d/.test(type);
}

export function elementKindOf(keyword: Keyword, type: string): ElementKind {
  const solid = types.find(([pattern]) => pattern.test(type));
  if (solid) return kindOf(solid[1]);
  const nodes = markers.find(([pattern]) => pattern.test(type))?.[1];
  if (nodes) return { dimension: Math.min(1, nodes - 1), nodes };
  throw keyword.error(
    `elements of type ${type} are not supported`,
    'Use solid (C3D), plane (CPE, CPS) or shell (S3, S4) elements',
  );
}
