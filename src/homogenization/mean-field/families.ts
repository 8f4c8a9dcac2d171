/** From a job's inclusions to phases. */

import { blaming, InputError } from '../../base/errors';
import { rounded } from '../../base/wording';
import type { BuildContext } from '../../material/definition';
import { frameOf } from '../../material/frames';
import { smallStrain } from '../../material/kinematics';
import type { Material } from '../../material/material';
import { Shape } from '../../math/hill-shape';
import { frameAlong } from '../../math/rotation';
import type { Vector } from '../../math/vector';
import { AgedMaterial, Ageing } from './ageing';
import { maxwellOf } from './dashpot';
import { directionsOf, evenTexture, frameFromEuler } from './orientation';
import { type PhaseSpec, pore } from './phase';
import { type InclusionSpec, interpolator, type MeanFieldSpec } from './schema';

/** One entry of `inclusions`: a phase for each of its directions or grains. */
export interface Family {
  readonly phases: readonly PhaseSpec[];
  /** Its shape points in several directions. */
  readonly isSpread: boolean;
}

export interface Mixture {
  readonly matrix: PhaseSpec | undefined;
  readonly families: readonly Family[];
}

function requireAtMostOne(spec: InclusionSpec, names: readonly (keyof InclusionSpec)[]): void {
  const [first, second] = names.filter((name) => spec[name] !== undefined);
  if (second)
    throw new InputError(`${first} and ${second} cannot both be given`, { remedy: 'Remove one' });
}

async function materialOf(name: string, context: BuildContext): Promise<Material> {
  const material = await context.material(name).catch((error: unknown) => {
    if (name === 'void' && error instanceof InputError && !error.details.path) return pore;
    throw error;
  });
  if (material.kinematics === smallStrain) return material;
  throw new InputError('a phase must be a material of small strain');
}

function frameOfAxis(axis: Vector, key: string): Float64Array {
  const frame = frameAlong(axis);
  if (frame) return frame;
  throw new InputError('an axis must not be zero', { path: [key], remedy: 'Give a direction' });
}

function semiAxesOf({ shape, aspect = 1 }: InclusionSpec): readonly number[] {
  if (shape === 'fibre') return [Infinity, 1, 1];
  return shape === 'layer' ? [1, Infinity, Infinity] : (shape ?? [aspect, 1, 1]);
}

function familyOf(spec: InclusionSpec, whole: Omit<PhaseSpec, 'shape'>, divisions: number): Family {
  const { axis, orientation, grains } = spec;
  const frame = axis ? frameOfAxis(axis, 'axis') : frameOf(spec);
  const shape = new Shape(semiAxesOf(spec), frame);
  const split = <Part extends { weight: number }>(
    parts: readonly Part[],
    own: (part: Part) => Pick<PhaseSpec, 'frame' | 'shape'>,
  ): PhaseSpec[] => {
    const total = parts.reduce((sum, { weight }) => sum + weight, 0);
    return parts.map((part) => ({
      ...whole,
      ...own(part),
      fraction: (whole.fraction * part.weight) / total,
    }));
  };
  if (grains !== undefined) {
    const list =
      typeof grains === 'number'
        ? evenTexture(grains).map((euler) => ({ euler, weight: 1 }))
        : grains;
    return {
      phases: split(list, ({ euler }) => ({ shape, frame: frameFromEuler(euler) })),
      isSpread: false,
    };
  }
  const tensor = orientation?.flatMap((row, i) =>
    typeof row === 'number' ? [0, 1, 2].map((j) => (i === j ? row : 0)) : row,
  );
  const directions = tensor ? directionsOf(tensor, divisions) : spec.directions;
  if (!directions) return { phases: [{ ...whole, shape, frame }], isSpread: false };
  const phases = split(directions, (direction) => {
    const own = frameOfAxis(direction.axis, 'directions');
    return { frame: own, shape: shape.turned(own) };
  });
  return { phases, isSpread: phases.length > 1 };
}

/** Of the inclusions. Those given by mass share what the others leave with the matrix. */
function volumeFractions(spec: MeanFieldSpec, materials: Material[], matrix?: Material): number[] {
  const totalOf = (key: 'fraction' | 'massFraction'): number =>
    spec.inclusions.reduce((sum, inclusion) => sum + (inclusion[key] ?? 0), 0);
  const [volume, mass] = [totalOf('fraction'), totalOf('massFraction')];
  const path = ['inclusions'];
  const total = mass > 0 ? mass : volume;
  if (Math.max(volume, mass) > 1 + 1e-9 || (!matrix && Math.abs(total - 1) > 1e-6))
    throw new InputError(`the fractions add up to ${rounded(Math.max(volume, mass), 7)}`, {
      path,
      remedy: matrix ? 'They must not exceed 1' : 'Name a matrix, or make them add up to 1',
    });
  if (mass === 0)
    return spec.inclusions.map(({ fraction = 0 }) => (matrix ? fraction : fraction / volume));

  if (spec.inclusions.some(({ fraction }, k) => fraction && materials[k] !== pore))
    throw new InputError('fraction and massFraction cannot be mixed', {
      path,
      remedy: 'Give massFraction for all inclusions but pores',
    });
  const volumeOf = (share: number, name?: string, material?: Material): number => {
    const density = material?.properties().density;
    if (share <= 0 || !material) return 0;
    if (density) return share / density;
    throw new InputError(`massFraction needs the density of "${name}"`, {
      path,
      remedy: 'Give that material a density, or use fraction',
    });
  };
  const volumes = spec.inclusions.map(({ massFraction = 0, material }, k) =>
    volumeOf(massFraction, material, materials[k]),
  );
  const solid = volumes.reduce((sum, own) => sum + own, volumeOf(1 - mass, spec.matrix, matrix));
  return spec.inclusions.map(({ fraction }, k) => fraction ?? ((1 - volume) * volumes[k]) / solid);
}

function swellingOf({ swelling }: InclusionSpec): PhaseSpec['swelling'] {
  if (typeof swelling === 'number') return (time) => (time > 0 ? swelling : 0);
  return swelling && interpolator(swelling.time, swelling.value);
}

/** Phases of no volume are left out. */
export async function mixtureOf(spec: MeanFieldSpec, context: BuildContext): Promise<Mixture> {
  const { matrix: name, inclusions } = spec;
  let matrix =
    name === undefined ? undefined : await blaming(['matrix'], () => materialOf(name, context));
  if (matrix === pore)
    throw new InputError('the matrix cannot be void', {
      path: ['matrix'],
      remedy: 'Name the solid here, and void as an inclusion',
    });
  const materials: Material[] = [];
  for (const [k, inclusion] of inclusions.entries())
    await blaming(['inclusions', k], async () => {
      requireAtMostOne(inclusion, ['fraction', 'massFraction']);
      requireAtMostOne(inclusion, ['aspect', 'shape']);
      requireAtMostOne(inclusion, ['axis', 'angle', 'axes', 'orientation', 'directions']);
      requireAtMostOne(inclusion, ['grains', 'orientation', 'directions']);
      if ((inclusion.fraction ?? inclusion.massFraction) === undefined)
        throw new InputError('this key is missing', {
          path: ['fraction'],
          remedy: 'Give fraction or massFraction',
        });
      materials.push(await blaming(['material'], () => materialOf(inclusion.material, context)));
    });

  const fractions = volumeFractions(spec, materials, matrix);
  const taken = new Set([name]);
  const families: Family[] = [];
  for (const [k, inclusion] of inclusions.entries()) {
    let own = inclusion.name ?? inclusion.material;
    if (taken.has(own)) own = `${own} ${k + 1}`;
    taken.add(own);
    const swelling = swellingOf(inclusion);
    const { ageing } = inclusion;
    const material =
      ageing && materials[k] !== pore
        ? new AgedMaterial(materials[k], new Ageing(ageing))
        : materials[k];
    const whole = { name: own, material, fraction: fractions[k], swelling };
    const family = await blaming(['inclusions', k], () =>
      familyOf(inclusion, whole, spec.divisions),
    );
    if (whole.fraction > 0) families.push(family);
  }

  const fraction = fractions.reduce((rest, own) => rest - own, 1);
  if (!matrix || name === undefined) return { matrix: undefined, families };
  const yields = maxwellOf(matrix).plasticity ?? matrix.rheology?.kind === 'kelvin-voigt';
  if (spec.yieldReduction && yields)
    matrix = await context.scaled(name, 'yield', Math.max(fraction, 1e-9));
  else if (spec.yieldReduction) context.warn(`yieldReduction finds no yield stress in "${name}".`);
  const shape = new Shape([1, 1, 1]);
  return {
    matrix: { name, material: matrix, fraction: fraction > 1e-12 ? fraction : 0, shape },
    families,
  };
}
