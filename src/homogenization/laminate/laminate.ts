/** Bonded layers of any materials, solved exactly: equal strains in their plane, equal tractions. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys, positive } from '../../base/schema';
import { Newton } from '../../fe/newton';
import type { Loading } from '../../fe/system';
import { runNow } from '../../fe/task';
import type { MaterialType } from '../../material/definition';
import { frameKeys, frameOf, Frames } from '../../material/frames';
import { finiteStrain } from '../../material/finite/kinematics';
import { inForm } from '../../material/forms';
import { conduction, type Kinematics, smallStrain } from '../../material/kinematics';
import type {
  Constituent,
  Energies,
  Incompressibility,
  Material,
  Microstructure,
  Outcome,
  PhasePoints,
  Points,
  Properties,
  StateField,
  Step,
} from '../../material/material';
import { incompressibilityOf } from '../../material/parts/elasticity';
import { meanEnergies } from '../../material/phases';
import { stateSize } from '../../material/points';
import { apply, copy, identity, inverse } from '../../math/dense';
import { congruence, strainRotation } from '../../math/rotation';
import { indexPairs } from '../../math/voigt';
import { type Layer, LayerStack } from './layers';
import { LaminateSystem } from './system';

const schema = keys({
  type: z.literal('laminate'),
  layers: z
    .array(
      keys({
        material: z.string(),
        thickness: positive('Only the ratios count').default(1),
        ...frameKeys,
      }),
    )
    .min(1)
    .describe('In any order, since a laminate as a material does not bend'),
  normal: z.int().min(1).max(3).default(3).describe('The axis that is normal to the layers'),
});

function propertiesOf(layers: readonly Layer[], stack: LayerStack, normal: number): Properties {
  const all = layers.map(({ material }) => material.properties());
  const stiffness = stack.homogenize(all.map((own) => own.stiffness));
  const mean = (key: 'heatCapacity' | 'density'): number | undefined =>
    all.every((own) => own[key] !== undefined)
      ? all.reduce((sum, own, k) => sum + layers[k].fraction * (own[key] ?? 0), 0)
      : undefined;
  return {
    stiffness,
    expansion: all.every((own) => own.expansion) ? expansionOf(all, stack, stiffness) : undefined,
    heatCapacity: mean('heatCapacity'),
    density: mean('density'),
    // A layer that is a cell takes a solve for it.
    get conductivity(): Float64Array | undefined {
      const values = all.map((own) => own.conductivity);
      if (!values.every((value) => value !== undefined)) return undefined;
      return new LayerStack(layers, conduction, [normal]).homogenize(values);
    },
  };
}

function expansionOf(all: Properties[], stack: LayerStack, stiffness: Float64Array): Float64Array {
  const { jumps, size } = stack;
  const force = new Float64Array(size);
  all.forEach(({ stiffness, expansion = new Float64Array(6) }, k) =>
    stack.addForce(k, apply(stiffness, expansion, new Float64Array(6)), force),
  );
  const K = stack.assemble(all.map((own) => own.stiffness));
  const relaxed = new Float64Array(size);
  relaxed.set(force.subarray(0, jumps));
  stack.solve(K, relaxed.subarray(0, jumps));
  const relief = apply(K, relaxed, new Float64Array(size));
  const stress = force.map((value, a) => value - relief[a]).subarray(jumps);
  return apply(inverse(stiffness, 6), stress, new Float64Array(6));
}

function constituentOf({ name, fraction, material, frame = identity(3) }: Layer): Constituent {
  const meanStiffness = (): Float64Array =>
    congruence(material.properties().stiffness, strainRotation(frame), 6);
  return {
    name,
    fraction,
    material,
    meanStiffness,
    meanCompliance: () => inverse(meanStiffness(), 6),
  };
}

class Laminate implements Material {
  readonly kinematics: Kinematics;
  readonly linear: boolean;
  readonly symmetric: boolean;
  readonly expensive: boolean;
  readonly incompressibility: Incompressibility;
  readonly state: readonly StateField[];
  readonly microstructure: Microstructure;
  private readonly virgin: Properties;
  private readonly system: LaminateSystem;
  private readonly newton: Newton;
  private readonly loading: Loading;
  private readonly unknowns: Float64Array;
  private readonly tangent: Float64Array;
  private readonly stateSize: number;

  constructor(
    private readonly layers: readonly Layer[],
    private readonly normal: number,
  ) {
    const materials = layers.map(({ material }) => material);
    this.linear = materials.every(({ linear }) => linear);
    this.symmetric = materials.every(({ symmetric }) => symmetric);
    this.expensive = materials.some(({ expensive }) => expensive);
    const across = indexPairs.flatMap((pair, i) => (pair.includes(normal) ? [i] : []));
    const plain = new LayerStack(layers, smallStrain, across);
    this.virgin = propertiesOf(layers, plain, normal);
    const { kinematics } = materials[0];
    const stack =
      kinematics === smallStrain
        ? plain
        : new LayerStack(layers, finiteStrain, [normal, 3 + normal, 6 + normal]);
    this.kinematics = kinematics;
    this.tangent = new Float64Array(kinematics.size ** 2);
    const flows = materials.some((own) => !own.linear && own.incompressibility !== 'none');
    this.incompressibility = incompressibilityOf(this.virgin.stiffness, flows);

    const inner = layers.flatMap(({ name, material }) =>
      material.state.map((field) => ({ ...field, name: `${name} ${field.name}` })),
    );
    const own = { name: 'unknowns', size: stack.size, internal: true };
    this.state = this.linear ? [] : [own, ...inner];
    this.stateSize = stateSize(this.state);
    this.system = new LaminateSystem(layers, stack);
    this.newton = new Newton(this.system);
    this.unknowns = new Float64Array(stack.size);
    const fixed = new Uint8Array(stack.size).fill(1, stack.jumps);
    this.loading = { fixed, target: new Float64Array(stack.size) };
    this.microstructure = {
      constituents: layers.map(constituentOf),
      description: { layers: layers.length, normal: normal + 1 },
      phasePoints: (step, points, point): PhasePoints[] => this.phasePoints(step, points, point),
    };
  }

  properties(): Properties {
    return this.virgin;
  }

  update(step: Step, points: Points): Outcome {
    const { system, unknowns, tangent } = this;
    const n = this.kinematics.size;
    const exact = { ...step, iterating: false };
    for (let p = 0; p < points.count; p++) {
      if (!this.solve(exact, points, p)) return 'failed';
      if (points.tangent && !system.linearize(tangent)) return 'failed';
      points.tangent?.set(tangent, n * n * p);
      copy(system.force, unknowns.length - n, points.stress, n * p, n);
      if (this.linear) continue;
      points.trial.set(unknowns, this.stateSize * p);
      system.store(points, this.stateSize * p + unknowns.length);
    }
    return 'converged';
  }

  energies(step: Step, points: Points): Energies | undefined {
    return meanEnergies(this, step, points);
  }

  atFiniteStrain(warn: (message: string) => void): Material {
    const layers = this.layers.map((own) => ({
      ...own,
      material: inForm(own.material, { type: 'finite' }, warn),
    }));
    return new Laminate(layers, this.normal);
  }

  private solve(step: Step, points: Points, p: number): boolean {
    const { unknowns, loading } = this;
    const n = this.kinematics.size;
    if (this.linear) unknowns.fill(0);
    else copy(points.trial, this.stateSize * p, unknowns, 0, unknowns.length);
    this.system.load(points, this.stateSize * p + unknowns.length);
    copy(points.strain, n * p, loading.target, unknowns.length - n, n);
    // Forces count as none beside the stress that the strain would cause in the virgin laminate.
    const strain = Math.hypot(...unknowns, ...loading.target);
    this.newton.peakScale[0] = strain * this.virgin.stiffness[21];
    const task = this.newton.solve(step, loading, unknowns, { tolerance: 1e-11 });
    return runNow(task).outcome === 'converged';
  }

  private phasePoints(step: Step, points: Points, point: number): PhasePoints[] {
    this.solve({ ...step, iterating: false }, points, point);
    return this.layers.map(({ name, material, fraction, frame }, k) => ({
      name,
      material,
      points: this.system.points[k],
      weights: Float64Array.of(fraction),
      frames: frame && new Frames(this.kinematics, frame),
    }));
  }
}

export const laminate: MaterialType<typeof schema> = {
  type: 'laminate',
  summary: 'Bonded layers of any materials, solved exactly',
  schema,
  async create(spec, context): Promise<Material> {
    const total = spec.layers.reduce((sum, { thickness }) => sum + thickness, 0);
    // Equal layers behave alike, and are solved as one.
    const layers = new Map<string, Layer>();
    for (const [k, layer] of spec.layers.entries())
      await blaming(['layers', k], async () => {
        const frame = frameOf(layer);
        const turn = layer.axes ? JSON.stringify(layer.axes) : layer.angle;
        const name = frame ? `${layer.material} at ${turn}` : layer.material;
        const material = await context.material(layer.material);
        if (material.kinematics !== smallStrain)
          throw new InputError('a layer must be a material of small strain', {
            path: ['material'],
          });
        const fraction = (layers.get(name)?.fraction ?? 0) + layer.thickness / total;
        layers.set(name, { name, material, fraction, frame });
      });
    return new Laminate([...layers.values()], spec.normal - 1);
  },
};
