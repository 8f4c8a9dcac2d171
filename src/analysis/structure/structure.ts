/** A part of any materials under load. With a cell as material, this is FE². */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import type { Body } from '../../fe/body';
import type { BodySystem } from '../../fe/body-system';
import { solverSchema } from '../../fe/linear-solver';
import { reportFormulations } from '../../fe/report-formulations';
import { type Failure, type SolverStatistics, Stepper } from '../../fe/stepper';
import type { Table } from '../../io/csv';
import { loadMesh } from '../../io/formats';
import { arrayKeys } from '../../io/vtk/dataset';
import { isPlate } from '../../material/plate';
import { stateSize } from '../../material/points';
import { stressNames } from '../../math/voigt';
import { elementCount, isPlane, type Mesh } from '../../mesh/mesh';
import { regionsSchema, withRegions } from '../../mesh/regions';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { fieldsSchema, recordingHooks, thinned, totalIncrements } from '../history';
import { checkpointSchema, Restart, type StateHolder } from '../restart';
import type { Localized } from '../shell/localize';
import { runShell, shellKeys, shellTables } from '../shell/shell';
import { type LocalizedPoint, PointLocalizer } from './localize';
import { Part, partKeys } from './part';
import { historyTable, type PartHistory, PartRecorder } from './results';
import { sectionSchema } from './sections';
import { solidLoadKeys, stepSchema } from './steps';

const schema = keys({
  type: z.literal('structure'),
  mesh: z.string().describe('A mesh file'),
  ...arrayKeys,
  sets: regionsSchema,
  sections: z.array(sectionSchema).min(1).describe('The material of each element set'),
  steps: z.array(stepSchema).min(1),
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
  model: {
    elements: number;
    unknowns: number;
    points: number;
    formulation: Record<string, string>;
    /** The linear solver of a solid part. */
    solver?: string;
    /** How each composite material was modelled. */
    materials: Record<string, unknown>;
  };
}

async function run(spec: StructureSpec, context: AnalysisContext): Promise<Analysed> {
  const read = (path: string): Promise<Uint8Array> => blaming(['mesh'], () => context.read(path));
  const { phaseArray, directionArray } = spec;
  const mesh = withRegions(
    await loadMesh(spec.mesh, read, { phaseArray, directionArray }),
    spec.sets,
  );
  for (const note of mesh.notes ?? []) context.warn(note);
  if (await isShell(spec, mesh, context)) {
    refuseKeys(
      spec,
      [...Object.keys({ ...partKeys, ...solidLoadKeys }), 'directionArray'],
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
  const given = (from: object): string[] =>
    Object.entries(from).flatMap(([key, value]) =>
      value !== undefined && names.includes(key) ? [key] : [],
    );
  const [path] = [
    ...given(spec).map((key) => [key]),
    ...spec.steps.flatMap((step, i) => given(step).map((key) => ['steps', i, key])),
  ];
  if (path) throw new InputError(`only ${owner} takes this key`, { path, remedy: 'Remove it' });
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
  const recorder = new PartRecorder(part, spec.steps, spec.monitor);
  const localizer = new PointLocalizer(system, spec.localize ?? []);
  // All that a checkpoint must keep of this function.
  let records = { current: 0, history: recorder.history, localized: localizer.results };
  const hooks = recordingHooks(
    {
      increments: totalIncrements(spec.steps),
      fields: spec.fields,
      record: (step) => {
        recorder.record(step.time, stepper.unknowns, records.current);
        localizer.record(step);
      },
      fieldsAt: () => recorder.fields(stepper.unknowns),
      writeMore: (step, output) => localizer.writeFields(system.heated(step), output),
    },
    context,
  );

  const restart = new Restart<typeof records>(spec, stateHoldersOf(system), context);
  const committed = (): Promise<void> => restart.saveIfDue(stepper, records);
  const stepper: Stepper = new Stepper(system, { ...hooks, committed });
  records = (await restart.resume(stepper)) ?? records;
  [recorder.history, localizer.results] = [records.history, records.localized];
  for (const time of records.history.time.slice(1)) hooks.skip(time);

  let failure: Failure | undefined;
  for (; records.current < spec.steps.length && !failure; records.current++)
    failure = await part.follow(stepper, records.current);
  if (!failure) await restart.discard();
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
    model: { ...model, solver: system.stiffness.method.name },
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

function describe(spec: StructureSpec, body: Body, { warn }: AnalysisContext): Analysed['model'] {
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

/** By a word for their contents. */
function tablesOf({ history }: Analysed): Record<string, Table> {
  const { time, reactions, stresses } = history;
  return {
    reactions: historyTable(time, reactions, ['fx', 'fy', 'fz']),
    ...shellTables(history),
    ...(stresses && { stresses: historyTable(time, stresses, stressNames) }),
  };
}

export const structureAnalysis: AnalysisType<typeof schema, Analysed> = {
  type: 'structure',
  schema,
  run,
  tables: (result) =>
    Object.fromEntries(
      Object.entries(tablesOf(result)).map(([name, table]) => [`${name}.csv`, table]),
    ),
  summary(result: Analysed): Record<string, Table> {
    const { reactions, displacements, stresses } = tablesOf(result);
    const shown = Object.entries({
      Reactions: reactions,
      Displacements: displacements,
      Stresses: stresses,
    });
    return Object.fromEntries(
      shown
        .filter(([, table]) => table)
        .map(([title, table]) => [title, { ...table, rows: thinned(table.rows) }]),
    );
  },
};
