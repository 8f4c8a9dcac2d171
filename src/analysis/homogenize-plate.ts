/** The effective properties of a plate. */

import * as z from 'zod';
import { keys } from '../base/schema';
import { rounded } from '../base/wording';
import { writeShellSection } from '../io/abaqus/shell-section';
import type { Table } from '../io/csv';
import { initialStep } from '../material/material';
import { type PlateMaterial, plateKinematics } from '../material/plate';
import { allocatePoints } from '../material/points';
import { inverse, toRows } from '../math/dense';
import type { MeshFields } from '../mesh/fields';
import type { AnalysisContext } from './definition';

const { strainNames, stressNames } = plateKinematics;

const state = z.number().default(0);

export const plateStateSchema = keys({
  e11: state,
  e22: state,
  g12: state,
  k11: state,
  k22: state,
  k12: state,
  g23: state,
  g13: state,
  temperatureChange: state,
});

type PlateConstant =
  'E1' | 'E2' | 'nu12' | 'G12' | 'G13' | 'G23' | `flexural${'E1' | 'E2' | 'Nu12' | 'G12'}`;

export interface HomogenizedPlate {
  /** On e11, e22, g12, k11, k22, k12, g23, g13, about the middle of the cell's thickness. */
  stiffness: number[][];
  thickness: number;
  /** Of the homogeneous plate of that thickness that yields as much to each single resultant. */
  engineering: Record<PlateConstant, number> & Partial<Record<'E3' | 'nu13' | 'nu23', undefined>>;
  bounds?: undefined;
  conductivity?: undefined;
  fractions: Record<string, number>;
  /** For each degree: the strains of the free plate, and minus the resultants of the held one. */
  expansion?: number[];
  thermalResultants?: number[];
  /** Per volume, pores included. */
  heatCapacity?: number;
  density?: number;
  model?: Record<string, unknown>;
}

export async function homogenizePlate(
  name: string,
  plate: PlateMaterial,
  context: AnalysisContext,
): Promise<HomogenizedPlate> {
  const { thickness, moduli, microstructure } = plate;
  const { stiffness, expansion, heatCapacity, density } = plate.properties();
  const massPerArea = density && density * thickness;
  await context.output?.write(
    'section.inp',
    writeShellSection({ name, stiffness, freeStrains: expansion, massPerArea }),
  );
  const coupling = shearCoupling(stiffness);
  if (context.output && coupling > 0.01)
    context.warn(
      `The transverse shear is coupled to stretching or bending (by ${rounded(100 * coupling, 2)} %). Abaqus has no place for that, so section.inp leaves it out.`,
    );

  return {
    stiffness: toRows(stiffness, 8),
    thickness,
    engineering: constantsOf(stiffness, thickness),
    fractions: Object.fromEntries(
      microstructure?.constituents.map((phase) => [phase.name, phase.fraction]) ?? [],
    ),
    expansion: expansion && [...expansion],
    thermalResultants: expansion && [...moduli.thermal],
    heatCapacity,
    density,
    model: microstructure?.description,
  };
}

/** The 3D fields in the cell of a plate that has the given strains. */
export function plateFields(
  plate: PlateMaterial,
  strain: ArrayLike<number>,
  temperatureChange: number,
): MeshFields | undefined {
  const point = allocatePoints(plate, 1);
  point.strain.set(strain);
  return plate.microstructure?.localFields?.({ ...initialStep, temperatureChange }, point, 0);
}

/** Those of the given states, and with `tests` those of each unit strain and of one degree. */
export async function writePlateFields(
  plate: PlateMaterial,
  tests: boolean,
  states: readonly Readonly<Record<string, number>>[],
  { output, progress }: AnalysisContext,
): Promise<void> {
  const units = tests
    ? [...strainNames, ...(plate.properties().expansion ? ['temperatureChange'] : [])]
    : [];
  const all = [
    ...units.map((name) => ({ name, values: { [name]: 1 } })),
    ...states.map((values, i) => ({ name: `state-${i + 1}`, values })),
  ];
  for (const [i, { name, values }] of output ? all.entries() : []) {
    progress({ stage: `local fields of ${name}`, fraction: 0.7 + (0.3 * i) / all.length });
    const strain = strainNames.map((component) => values[component] ?? 0);
    const fields = plateFields(plate, strain, values.temperatureChange ?? 0);
    if (fields) await output?.writeFields(`fields/${name}.vtu`, fields);
  }
  progress({ stage: 'solved', fraction: 1 });
}

function shearCoupling(D: Float64Array): number {
  const ratio = (i: number, j: number): number =>
    Math.abs(D[8 * i + j]) / Math.sqrt(D[9 * i] * D[9 * j]);
  return Math.max(...[0, 1, 2, 3, 4, 5].flatMap((i) => [ratio(i, 6), ratio(i, 7)]));
}

function constantsOf(stiffness: Float64Array, h: number): HomogenizedPlate['engineering'] {
  const S = inverse(stiffness, 8);
  const modulus = (row: number, section: number): number => 1 / (S[9 * row] * section);
  const [inertia, shearArea] = [h ** 3 / 12, (5 / 6) * h];
  return {
    E1: modulus(0, h),
    E2: modulus(1, h),
    nu12: -S[1] / S[0],
    G12: modulus(2, h),
    G13: modulus(7, shearArea),
    G23: modulus(6, shearArea),
    flexuralE1: modulus(3, inertia),
    flexuralE2: modulus(4, inertia),
    flexuralNu12: -S[28] / S[27],
    flexuralG12: modulus(5, inertia),
  };
}

export function plateStiffnessTable(stiffness: readonly number[][]): Table {
  return {
    columns: ['', ...strainNames],
    rows: stiffness.map((row, i) => [stressNames[i], ...row]),
  };
}

/** The stiffness, the engineering constants, and the other properties. */
export function plateTables(result: HomogenizedPlate): Table[] {
  const { fractions, expansion = [], thermalResultants = [] } = result;
  const properties = [
    ...Object.entries(fractions).map(([name, fraction]) => [`fraction of ${name}`, fraction]),
    ...expansion.map((value, i) => [`expansion ${strainNames[i]}`, value]),
    ...thermalResultants.map((value, i) => [`thermal ${stressNames[i]}`, value]),
    ...(['thickness', 'heatCapacity', 'density'] as const).flatMap((key) =>
      result[key] === undefined ? [] : [[key, result[key]]],
    ),
  ];
  return [
    plateStiffnessTable(result.stiffness),
    { columns: ['constant', 'value'], rows: Object.entries(result.engineering) },
    { columns: ['property', 'value'], rows: properties },
  ];
}
