/** Both scales of a design: from the shares of material in the cells to the objective, and back. */

import { blaming, InputError } from '../../base/errors';
import { alongAxes } from '../../base/schema';
import { Newton } from '../../fe/newton';
import { moduliGradient } from '../../fe/shell/strains';
import { Stepper } from '../../fe/stepper';
import { runNow } from '../../fe/task';
import { cellDomain } from '../../homogenization/cell/domain';
import { DesignCell } from '../../homogenization/plate/design-cell';
import { plateOutline } from '../../homogenization/plate/outline';
import { PlateBody } from '../../homogenization/plate/plate-body';
import type { PlateResponse } from '../../homogenization/plate/plate-tests';
import { loadMesh } from '../../io/formats';
import { initialStep, type Material } from '../../material/material';
import type { Plate } from '../../material/plate';
import { dot, sum } from '../../math/dense';
import { meshOfImage } from '../../mesh/image';
import { nodesOfSet } from '../../mesh/sets';
import type { AnalysisContext } from '../definition';
import { areaVectors, sharesOf, spread } from '../shell/loads';
import { ShellModel } from '../shell/model';
import { radiansPerDegree } from '../structure/steps';
import type { OptimizeSpec } from './schema';

export interface Evaluation {
  /** One entry for each designed cell. */
  readonly shares: readonly Float64Array[];
  readonly responses: readonly PlateResponse[];
  readonly objective: number;
}

export class DesignProblem {
  /** The numbers of the sections that have a designed cell. */
  readonly designed: readonly number[];
  /** The last equilibrium of the shell, from which the next is sought; or nothing. */
  guess: Float64Array = new Float64Array(0);
  /** The objective is weights · unknowns. */
  private readonly weights: Float64Array;

  private constructor(
    private readonly spec: OptimizeSpec,
    readonly model: ShellModel,
    readonly design: DesignCell,
    private readonly given: readonly (Plate | undefined)[],
  ) {
    this.designed = given.flatMap((plate, section) => (plate ? [] : [section]));
    if (this.designed.length === 0)
      throw new InputError('every section has a material, so there is nothing to design', {
        path: ['sections'],
        remedy: 'Leave it out of one',
      });
    this.weights =
      spec.objective === 'compliance'
        ? workWeights(model)
        : motionWeights(spec.objective.displacement, model);
    const { fixed } = model.load(spec.steps.length - 1);
    if (this.weights.every((weight, i) => weight === 0 || fixed[i]))
      throw new InputError('no design can change it', {
        path: ['objective'],
        remedy:
          spec.objective === 'compliance'
            ? 'Apply forces, moments or a pressure'
            : 'Give a weight to a motion that is not prescribed',
      });
  }

  static async create(spec: OptimizeSpec, context: AnalysisContext): Promise<DesignProblem> {
    const mesh = await blaming(['mesh'], () => loadMesh(spec.mesh, context.read));
    const sections: readonly Partial<NonNullable<typeof spec.sections>[number]>[] =
      spec.sections ?? [{}];
    const model = await ShellModel.create({ ...spec, sections }, mesh, context);
    const given: (Plate | undefined)[] = [];
    for (const [i, { material }] of sections.entries())
      given.push(material === undefined ? undefined : await model.plate(material, i, context));
    return new DesignProblem(spec, model, await designCellOf(spec, model.heated, context), given);
  }

  /** The share of the designed surface that each cell covers. */
  areas(): number[] {
    const areas = new Float64Array(this.given.length);
    for (const element of this.model.system.elements) {
      const vectors = areaVectors(element);
      for (let at = 0; at < vectors.length; at += 6)
        areas[element.section] += dot(element.frame.subarray(6), vectors.subarray(at, at + 3));
    }
    const total = sum(areas.filter((_, section) => !this.given[section]));
    return this.designed.map((section) => areas[section] / total);
  }

  /** Returns why the solver gave up, if it did. */
  async evaluate(shares: readonly Float64Array[]): Promise<Evaluation | string> {
    const responses = shares.map((cell) => this.design.respond(cell));
    const thickness = alongAxes(this.spec.cell.size)[2];
    this.model.setPlates(
      this.given.map(
        (plate, section) =>
          plate ?? { moduli: responses[this.designed.indexOf(section)], thickness },
      ),
    );
    const failure = this.solveAtOnce() ? undefined : await this.solveInSteps();
    const { unknowns, rotations } = this.model.system;
    this.guess = failure === undefined && rotations?.total ? unknowns.slice() : new Float64Array(0);
    return failure ?? { shares, responses, objective: dot(this.weights, unknowns) };
  }

  /** Of the design that was evaluated last, by the shares in each cell. */
  gradient({ shares, responses }: Evaluation): Float64Array[] {
    const { system, schedule } = this.model;
    const { fixed } = schedule.loadings[this.spec.steps.length - 1];
    const byModuli = moduliGradient(system, this.given.length, fixed, this.weights);
    return this.designed.map((section, i) =>
      this.design.gradient(shares[i], responses[i], byModuli[section]),
    );
  }

  /** A linear shell needs no path to its last loads, and a nonlinear one none from a nearby design. */
  private solveAtOnce(): boolean {
    const { system } = this.model;
    system.rotations?.reset();
    if (system.rotations && this.guess.length === 0) return false;
    const unknowns = system.rotations ? this.guess.slice() : new Float64Array(system.force.length);
    const loading = this.model.load(this.spec.steps.length - 1);
    return (
      runNow(new Newton(system).solve(initialStep, loading, unknowns, { tolerance: 1e-9 }))
        .outcome === 'converged'
    );
  }

  private async solveInSteps(): Promise<string | undefined> {
    const stepper = new Stepper(this.model.system, {
      iteration: () => undefined,
      increment: () => undefined,
    });
    for (const step of this.spec.steps.keys()) {
      const failure = await this.model.follow(stepper, step);
      if (failure) return failure.message;
    }
    return undefined;
  }
}

async function designCellOf(
  { cell, penalty }: OptimizeSpec,
  heated: boolean,
  { core, materials, warn }: AnalysisContext,
): Promise<DesignCell> {
  const phases: Material[] = [];
  for (const [i, name] of cell.materials.entries()) {
    phases.push(await blaming(['cell', 'materials', i], () => materials.material(name)));
    if (!phases[i].linear)
      warn(`A plate cell is linear: of "${name}", only the elastic response is used.`);
    if (heated && !phases[i].properties().expansion)
      warn(`"${name}" has no expansion, and does not expand.`);
  }
  const count = cell.voxels[0] * cell.voxels[1] * cell.voxels[2];
  core.requireMemory(1e4 * count, 'the designed cell');
  const image = { source: 'the designed cell', shape: cell.voxels, values: new Int32Array(count) };
  const domain = cellDomain(meshOfImage(image, spacingOf(cell)), { outline: plateOutline });
  const formulation = phases.some(({ incompressibility }) => incompressibility === 'elastic')
    ? 'b-bar'
    : 'standard';
  const section = {
    name: 'design',
    elements: domain.elements,
    material: phases[0],
    formulation,
  } as const;
  const body = new PlateBody(core, domain, [section], cell.bending);
  return new DesignCell(
    body,
    phases.map((phase) => phase.properties()),
    penalty,
  );
}

export function spacingOf({ size, voxels }: OptimizeSpec['cell']): number[] {
  return alongAxes(size).map((side, axis) => side / voxels[axis]);
}

/** The last loads, with the pressure as it acts on the shell at rest. */
function workWeights({ loads, system }: ShellModel): Float64Array {
  const { nodal, pressure } = loads[loads.length - 1];
  const weights = nodal.slice();
  system.elements.forEach((element, e) =>
    areaVectors(element).forEach(
      (area, at) =>
        (weights[6 * element.nodes[Math.floor(at / 6)] + (at % 6)] -= pressure[e] * area),
    ),
  );
  return weights;
}

function motionWeights(
  entries: Exclude<OptimizeSpec['objective'], string>['displacement'],
  { mesh, system }: ShellModel,
): Float64Array {
  const weights = new Float64Array(system.force.length);
  entries.forEach(({ set, x, y, z, rx, ry, rz }, i) => {
    const nodes = nodesOfSet(mesh, { set, path: ['objective', 'displacement', i, 'set'] });
    const perRadian = [rx, ry, rz].map((weight) => weight / radiansPerDegree);
    spread([x, y, z, ...perRadian], sharesOf(nodes, mesh, system.elements), weights);
  });
  return weights;
}
