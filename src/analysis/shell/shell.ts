/** `structure` on a surface mesh: a shell of plate cells. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { type Failure, type SolverStatistics, Stepper } from '../../fe/stepper';
import type { PlateMaterial } from '../../material/plate';
import { cross } from '../../math/rotation';
import { minus, origin, plus, times, type Vector, vectorAt } from '../../math/vector';
import type { Mesh } from '../../mesh/mesh';
import { nodesOfSet } from '../../mesh/sets';
import type { AnalysisContext, Findings } from '../definition';
import { type fieldsSchema, recordingHooks, totalIncrements } from '../history';
import type { ModelSummary, Rows } from '../structure/results';
import { type sectionSchema, setSchema } from '../structure/sections';
import { radiansPerDegree, type Support } from '../structure/steps';
import { sharesOf } from './loads';
import { type Localized, Localizer, localizeSchema } from './localize';
import { largeRotationsSchema, ShellModel, type ShellSpec } from './model';

/** The keys that `structure` has for shells. */
export const shellKeys = {
  largeRotations: largeRotationsSchema,
  monitor: z.array(setSchema).optional().describe('Node sets whose mean motion is reported'),
  localize: localizeSchema,
};

type Spec = Omit<ShellSpec, 'sections'> &
  z.output<z.ZodObject<typeof shellKeys>> & {
    readonly sections: readonly z.output<typeof sectionSchema>[];
    readonly fields: z.output<typeof fieldsSchema>;
  };

interface ShellHistory {
  /** Of the reactions, about the centre of their set's nodes. */
  moments: Rows;
  /** Means over the sets that are loaded or monitored. Rotation vectors are in degrees. */
  displacements: Rows;
  rotations: Rows;
}

export interface AnalysedShell extends Findings {
  history: { time: number[]; reactions: Rows } & ShellHistory;
  solver: SolverStatistics;
  model: ModelSummary;
  localized?: Localized[];
}

export async function runShell(
  spec: Spec,
  mesh: Mesh,
  context: AnalysisContext,
): Promise<AnalysedShell> {
  const oriented = spec.sections.findIndex(({ orientation }) => orientation !== undefined);
  if (oriented >= 0)
    throw new InputError('only a section of solid elements takes this key', {
      path: ['sections', oriented, 'orientation'],
      remedy: 'Use angle or axes',
    });
  const model = await ShellModel.create(spec, mesh, context);
  const probes = probesOf(spec, model);
  const plates: PlateMaterial[] = [];
  for (const [i, { material }] of spec.sections.entries())
    plates.push(await model.plate(material, i, context));
  model.setPlates(plates);
  const localizer = new Localizer(model, spec.localize ?? []);

  const { supports } = model.schedule;
  const rows = (sets: readonly { name: string }[]): Rows =>
    Object.fromEntries(sets.map(({ name }) => [name, [[0, 0, 0]]]));
  const history = {
    time: [0],
    reactions: rows(supports),
    moments: rows(supports),
    displacements: rows(probes),
    rotations: rows(probes),
  };
  let current = 0;
  const record = ({ time }: { time: number }): void => {
    history.time.push(time);
    for (const support of supports) {
      const [force, moment] = reactionOf(model, support, current);
      history.reactions[support.name].push([...force]);
      history.moments[support.name].push([...moment]);
    }
    for (const { name, shares } of probes) {
      const mean = (i: number): number =>
        shares.reduce(
          (total, share, node) => total + share * model.system.unknowns[6 * node + i],
          0,
        );
      history.displacements[name].push([0, 1, 2].map(mean));
      history.rotations[name].push([3, 4, 5].map((i) => mean(i) / radiansPerDegree));
    }
    localizer.record();
    model.checkRange(context.warn);
  };

  const recording = { increments: totalIncrements(spec.steps), fields: spec.fields, record };
  const stepper = new Stepper(
    model.system,
    recordingHooks(
      { ...recording, fieldsAt: () => model.fields(), soFar: () => ({ history }) },
      context,
    ),
  );
  let failure: Failure | undefined;
  for (; current < spec.steps.length && !failure; current++)
    failure = await model.follow(stepper, current);

  const localized = spec.localize && (await localizer.finish(plates, context.output));
  return {
    history,
    solver: stepper.statistics,
    model: describe(spec, model, plates),
    localized,
    stopped: failure?.message,
  };
}

function probesOf(
  { steps, monitor = [] }: Spec,
  { mesh, system }: ShellModel,
): { name: string; shares: Float64Array }[] {
  const loaded = steps.flatMap(({ forces = [], moments = [] }) =>
    [...forces, ...moments].map(({ set }) => set),
  );
  return [...new Set([...monitor, ...loaded].map(String))].map((name) => {
    const nodes = nodesOfSet(mesh, {
      set: name,
      path: ['monitor', monitor.map(String).indexOf(name)],
    });
    return { name, shares: sharesOf(nodes, mesh, system.elements) };
  });
}

/** The force and the moment that a support applies to the shell, in the components that it holds. */
function reactionOf(
  { mesh, system, applied }: ShellModel,
  { nodes, since }: Support,
  step: number,
): [Vector, Vector] {
  const placeOf = (node: number): Vector =>
    plus(
      vectorAt(mesh.coordinates, node),
      vectorAt(system.unknowns, 2 * node),
      system.rotations ? 1 : 0,
    );
  const centre = times(
    [...nodes].map(placeOf).reduce((a, b) => plus(a, b)),
    1 / nodes.length,
  );
  let [force, moment] = [origin, origin];
  for (const node of nodes) {
    const own = since.map((first, i) =>
      step < first ? 0 : system.force[6 * node + i] - applied[6 * node + i],
    );
    force = plus(force, own);
    moment = plus(plus(moment, own.slice(3)), cross(minus(placeOf(node), centre), own));
  }
  return [force, moment];
}

function describe(
  spec: Spec,
  { system, sections }: ShellModel,
  plates: readonly PlateMaterial[],
): AnalysedShell['model'] {
  return {
    elements: system.elements.length,
    unknowns: system.force.length,
    points: system.elements.reduce((count, { shape }) => count + shape.points.length, 0),
    formulation: Object.fromEntries(
      sections.map(({ name }) => [name, system.rotations ? 'co-rotational shell' : 'linear shell']),
    ),
    materials: Object.fromEntries(
      plates.map(({ microstructure }, i) => [
        spec.sections[i].material,
        microstructure?.description,
      ]),
    ),
  };
}
