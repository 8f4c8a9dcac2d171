/** A part of any materials under load. With a cell as material, this is FE². */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import type { Body } from '../../fe/body';
import type { BodySystem } from '../../fe/body-system';
import { solverSchema } from '../../fe/linear-solver';
import { reportFormulations } from '../../fe/report-formulations';
import { type Failure, type SolverStatistics, Stepper } from '../../fe/stepper';
import { loadMesh } from '../../io/formats';
import { arrayKeys } from '../../io/vtk/dataset';
import { isPlate } from '../../material/plate';
import { stateSize } from '../../material/points';
import { elementCount, isPlane, type Mesh } from '../../mesh/mesh';
import { regionsSchema, withRegions } from '../../mesh/regions';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { fieldsSchema, recordingHooks, totalIncrements } from '../history';
import { RangeWatch, type Reach } from '../range-watch';
import { checkpointSchema, Restart, type StateHolder } from '../restart';
import type { Localized } from '../shell/localize';
import { runShell, shellKeys } from '../shell/shell';
import { PartBalance } from './balance';
import { type LocalizedPoint, PointLocalizer } from './localize';
import { Part, partKeys } from './part';
import { type ModelSummary, type PartHistory, PartRecorder } from './results';
import { sectionSchema, type SectionSpec } from './sections';
import { PartStates } from './states';
import { heatLoadKeys, keysOfSteps, solidLoadKeys, stepSchema } from './steps';
import { summaryOf, tablesOf } from './tables';
import { tilingOf, tilingSchema } from './tiling';

const schema = keys({
  type: z.literal('structure'),
  mesh: z
    .union([z.string(), tilingSchema], { error: 'must be a file, or { tile, copies }' })
    .describe('A mesh file, or copies of a cell'),
  ...arrayKeys,
  sets: regionsSchema,
  sections: z
    .array(sectionSchema)
    .min(1)
    .default([])
    .describe("The material of each element set; of a tiling, its cell's phases by default"),
  steps: z.array(stepSchema).min(1).describe('The load history'),
  fields: fieldsSchema.default('all'),
  solver: solverSchema,
  checkpoint: checkpointSchema,
  ...partKeys,
  ...shellKeys,
  localize: z
    .union([z.literal('all'), shellKeys.localize.unwrap()], {
      error: 'must be all, or a list of elements and points',
    })
    .optional()
    .describe('The elements or points whose histories and cells are written'),
});

type StructureSpec = z.output<typeof schema>;

export interface Analysed extends Findings {
  history: PartHistory;
  localized?: Localized[] | LocalizedPoint[];
  solver: SolverStatistics;
  model: ModelSummary;
}

export async function meshOf(
  { mesh, phaseArray, directionArray }: StructureSpec,
  context: AnalysisContext,
): Promise<{ mesh: Mesh; sections?: SectionSpec[] }> {
  if (typeof mesh !== 'string') return blaming(['mesh'], () => tilingOf(mesh, context));
  const read = (path: string): Promise<Uint8Array> => blaming(['mesh'], () => context.read(path));
  return { mesh: await loadMesh(mesh, read, { phaseArray, directionArray }) };
}

async function run(given: StructureSpec, context: AnalysisContext): Promise<Analysed> {
  const found = await meshOf(given, context);
  const sections = given.sections.length > 0 ? given.sections : found.sections;
  if (!sections)
    throw new InputError('this key is missing', { path: ['sections'], remedy: 'Add it' });
  const spec = { ...given, sections };
  const mesh = withRegions(found.mesh, spec.sets);
  for (const note of mesh.notes ?? []) context.warn(note);
  if (await isShell(spec, mesh, context)) {
    refuseKeys(
      spec,
      [...Object.keys({ ...partKeys, ...solidLoadKeys, ...heatLoadKeys }), 'directionArray'],
      'a solid or plane part',
    );
    const { localize } = spec;
    if (localize !== 'all') return runShell({ ...spec, localize }, mesh, context);
    throw new InputError('a shell needs a list here', {
      path: ['localize'],
      remedy: 'Name its elements',
    });
  }
  refuseKeys(spec, ['largeRotations'], 'a shell');
  return runPart(spec, mesh, context);
}

async function isShell(
  spec: StructureSpec,
  mesh: Mesh,
  { materials }: AnalysisContext,
): Promise<boolean> {
  if (mesh.dimension === 3 || spec.plane) return false;
  const first = (): ReturnType<typeof materials.solidOrPlate> =>
    materials.solidOrPlate(spec.sections[0].material);
  return !isPlane(mesh.coordinates) || isPlate(await blaming(['sections', 0, 'material'], first));
}

/** What one kind of part has no place for must not be passed over. */
function refuseKeys(spec: StructureSpec, names: readonly string[], owner: string): void {
  const [path] = [
    ...Object.entries(spec).flatMap(([key, value]) =>
      value !== undefined && names.includes(key) ? [[key]] : [],
    ),
    ...keysOfSteps(spec.steps, names),
  ];
  if (path) throw new InputError(`only ${owner} takes this key`, { path, remedy: 'Remove it' });
}

/** All that a checkpoint must keep of `runPart`. */
interface Records {
  /** The step that is under way. */
  current: number;
  history: PartHistory;
  localized: LocalizedPoint[];
  reached?: Reach[];
}

async function runPart(
  spec: StructureSpec,
  mesh: Mesh,
  context: AnalysisContext,
): Promise<Analysed> {
  const part = await Part.create(spec, mesh, context);
  const { system } = part;
  const { body } = system;
  const model = describe(spec, body, context);
  const states = new PartStates(part, context.warn);
  const balance =
    spec.energy || spec.stabilization ? new PartBalance(part, !!spec.energy) : undefined;
  const recorder = new PartRecorder(part, { states, balance }, spec.steps, spec.monitor);
  const localizer = new PointLocalizer(system, spec.localize ?? []);
  const range = new RangeWatch(context);
  let records: Records = { current: 0, history: recorder.history, localized: localizer.results };
  const hooks = recordingHooks(
    {
      increments: totalIncrements(spec.steps),
      fields: spec.fields,
      record: (step) => {
        recorder.record(step.time, stepper.unknowns, records.current);
        localizer.record(step);
        system.points.forEach((points, block) =>
          range.note(system.materialNames[block], body.kinematics, step.time, points),
        );
      },
      soFar: () => ({ history: recorder.history }),
      fieldsAt: () => recorder.fields(stepper.unknowns),
      writeMore: (step, output) => localizer.writeFields(system.heated(step), output),
    },
    context,
  );

  const restart = new Restart<Records>(spec, stateHoldersOf(system), context, balance?.arrays);
  const committed = (): Promise<void> => restart.saveIfDue(stepper, records);
  const stepper: Stepper = new Stepper(
    system,
    {
      ...hooks,
      step: (step) => balance?.advance(step, stepper.unknowns),
      increment: (step) => states.read(stepper.unknowns).then(() => hooks.increment(step)),
      committed,
    },
    { temperature: part.temperature },
  );
  records = await restart.resume(stepper, records);
  [recorder.history, localizer.results] = [records.history, records.localized];
  range.reached = records.reached ??= [];
  for (const time of records.history.time.slice(1)) hooks.skip(time);

  let failure: Failure | undefined;
  for (; records.current < spec.steps.length && !failure; records.current++)
    failure = await part.follow(stepper, records.current);
  if (!failure) await restart.discard();
  balance?.check(context.warn);
  range.report();
  if (failure?.last.singular && stepper.statistics.steps === 0)
    throw new InputError('the part is not supported near this node: its stiffness is singular', {
      file: mesh.source,
      place: body.describeUnknown(failure.last.singular.unknown),
      remedy: 'Connect that region by more than a node or an edge, or hold it',
    });
  return {
    history: records.history,
    localized: spec.localize && records.localized,
    solver: stepper.statistics,
    model: {
      ...model,
      solver: system.stiffness.method.name,
      stabilization: part.stabilization?.viscosity[0],
    },
    stopped: failure?.message,
  };
}

function stateHoldersOf({ body, points }: BodySystem): StateHolder[] {
  return body.blocks.map(({ index, weights, section }) => ({
    points: points[index],
    count: weights.length,
    size: stateSize(section.material.state),
  }));
}

function describe(spec: StructureSpec, body: Body, { warn }: AnalysisContext): ModelSummary {
  const composites = spec.sections.flatMap(({ set, material }) => {
    const inside = body.sections.find(({ name }) => name === String(set))?.material.microstructure;
    return inside ? [[material, inside.description] as const] : [];
  });
  return {
    elements: elementCount(body.mesh),
    unknowns: body.kernels.size,
    points: body.blocks.reduce((count, block) => count + block.weights.length, 0),
    formulation: reportFormulations(body, warn),
    materials: Object.fromEntries(composites),
  };
}

export const structureAnalysis: AnalysisType<typeof schema, Analysed> = {
  type: 'structure',
  schema,
  run,
  tables: ({ history }) => tablesOf(history),
  summary: ({ history }) => summaryOf(history),
};
