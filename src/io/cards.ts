/** Linear properties as input for other programs. */

import { anisotropicOrder } from './abaqus/materials';

type Constant = `E${1 | 2 | 3}` | `${'nu' | 'G'}${12 | 13 | 23}`;

/** In our order of components, with engineering shears; matrices by rows. */
export interface CardProperties {
  readonly stiffness: Float64Array;
  readonly engineering: Readonly<Record<Constant, number>>;
  readonly expansion?: Float64Array;
  readonly conductivity?: Float64Array;
  /** Per volume. */
  readonly heatCapacity?: number;
  readonly density?: number;
}

/** A coupling below this share of its diagonal entries is the mesh's noise. */
const negligible = 1e-6;

/** By the name of their file. */
export function materialCards(name: string, properties: CardProperties): Record<string, string> {
  const label = name
    .replace(/[^A-Za-z0-9_-]/g, '_')
    .replace(/^(?![A-Za-z])/, 'M')
    .slice(0, 80);
  return {
    'abaqus.inp': deckOf(label, properties, false),
    'calculix.inp': deckOf(label, properties, true),
    'ansys.mac': ansysOf(label, properties),
  };
}

/** CalculiX reads no more than 20 characters of a number. */
function written(value: number): string {
  return value.toExponential(11);
}

function inLines(values: readonly number[], most: number): string[] {
  return Array.from({ length: Math.ceil(values.length / most) }, (_, i) =>
    values
      .slice(most * i, most * (i + 1))
      .map(written)
      .join(', '),
  );
}

/** Whether only the first three rows and columns are coupled; or, of a 3×3 matrix, none. */
function isOrthotropic(matrix: Float64Array): boolean {
  const n = Math.sqrt(matrix.length);
  return matrix.every((value, at) => {
    const [i, j] = [Math.floor(at / n), at % n];
    if (i === j || (n === 6 && i < 3 && j < 3)) return true;
    return Math.abs(value) <= negligible * Math.sqrt(matrix[i * (n + 1)] * matrix[j * (n + 1)]);
  });
}

function shears(expansion: Float64Array): boolean {
  const largest = Math.max(...expansion.map(Math.abs));
  return expansion.subarray(3).some((value) => Math.abs(value) > negligible * largest);
}

/** The two programs differ in the shears of the expansion, and in the order of the conductivities. */
function deckOf(name: string, properties: CardProperties, calculix: boolean): string {
  const { stiffness, engineering: e, expansion, conductivity, heatCapacity, density } = properties;
  const lines = [
    '** Effective properties from twoscale, in the units and axes of its job',
    `*Material, name=${name}`,
  ];
  const add = (keyword: string, values: readonly number[]): unknown =>
    lines.push(keyword, ...inLines(values, 8));
  if (isOrthotropic(stiffness))
    add('*Elastic, type=ENGINEERING CONSTANTS', [
      e.E1,
      e.E2,
      e.E3,
      e.nu12,
      e.nu13,
      e.nu23,
      e.G12,
      e.G13,
      e.G23,
    ]);
  else
    add(
      '*Elastic, type=ANISOTROPIC',
      anisotropicOrder.map(([i, j]) => stiffness[6 * i + j]),
    );
  if (expansion && shears(expansion))
    add(
      '*Expansion, type=ANISO',
      [...expansion].map((value, i) => (calculix && i > 2 ? value / 2 : value)),
    );
  else if (expansion) add('*Expansion, type=ORTHO', [...expansion.subarray(0, 3)]);
  if (conductivity) {
    const full = !isOrthotropic(conductivity);
    const order = !full ? [0, 4, 8] : calculix ? [0, 4, 8, 1, 2, 5] : [0, 1, 4, 2, 5, 8];
    add(
      `*Conductivity, type=${full ? 'ANISO' : 'ORTHO'}`,
      order.map((at) => conductivity[at]),
    );
  }
  if (density) add('*Density', [density]);
  if (density && heatCapacity) add('*Specific Heat', [heatCapacity / density]);
  return `${lines.join('\n')}\n`;
}

/** Ansys orders its components x, y, z, xy, yz, xz. */
function ansysOf(name: string, properties: CardProperties): string {
  const { stiffness, engineering: e, expansion, conductivity, heatCapacity, density } = properties;
  const lines = [
    `! ${name}: effective properties from twoscale, in the units and axes of its job`,
    'TS_MAT = 1 ! the number of the material',
  ];
  const add = (labels: string, values: ArrayLike<number>): void =>
    labels.split(' ').forEach((label, i) => lines.push(`MP,${label},TS_MAT,${written(values[i])}`));
  if (isOrthotropic(stiffness))
    add('EX EY EZ PRXY PRYZ PRXZ GXY GYZ GXZ', [
      e.E1,
      e.E2,
      e.E3,
      e.nu12,
      e.nu23,
      e.nu13,
      e.G12,
      e.G23,
      e.G13,
    ]);
  else {
    const order = [0, 1, 2, 3, 5, 4];
    const lower = order.flatMap((j, column) =>
      order.slice(column).map((i) => stiffness[6 * i + j]),
    );
    lines.push(
      'TB,ANEL,TS_MAT,1,21,0',
      ...inLines(lower, 6).map((line, i) => `TBDATA,${6 * i + 1}, ${line}`),
    );
  }
  if (expansion) add('ALPX ALPY ALPZ', expansion);
  if (conductivity)
    add(
      'KXX KYY KZZ',
      [0, 4, 8].map((at) => conductivity[at]),
    );
  if ((expansion && shears(expansion)) || (conductivity && !isOrthotropic(conductivity)))
    lines.push(
      '! The expansion or the conductivity has terms off its diagonal, which MP cannot hold.',
    );
  if (density) add('DENS', [density]);
  if (density && heatCapacity) add('C', [heatCapacity / density]);
  return `${lines.join('\n')}\n`;
}
