/** A part of any materials under prescribed displacements. With a cell as material, this is FE². */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import { Body } from '../../fe/body';
import { BodySystem } from '../../fe/body-system';
import { unconstrained } from '../../fe/constraints';
import { bodyFields } from '../../fe/fields';
import { solverSchema } from '../../fe/linear-solver';
import { reportFormulations } from '../../fe/report-formulations';
import { type Failure, ramp, type SolverStatistics, Stepper } from '../../fe/stepper';
import { requireSupport } from '../../fe/supports';
import type { Table } from '../../io/csv';
import { loadMesh } from '../../io/formats';
import { smallStrain } from '../../material/kinematics';
import { stateSize } from '../../material/points';
import { elementCount, type Mesh, nodeCount } from '../../mesh/mesh';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { fieldsSchema, recordingHooks, thinned, totalIncrements } from '../history';
import { checkpointSchema, Restart, type StateHolder } from '../restart';
import type { Localized } from '../shell/localize';
import {
  refuseShellKeys,
  runShell,
  type ShellHistory,
  shellKeys,
  shellTables,
} from '../shell/shell';
import { type LocalizedPoint, PointLocalizer } from './localize';
import { sectionSchema, sectionsOf } from './sections';
import { reactionOf, scheduleOf, stepSchema } from './steps';

const schema = keys({
  type: z.literal('structure'),
  mesh: z.string().describe('A mesh file'),
  sections: z.array(sectionSchema).min(1).describe('The material of each element set'),
  steps: z.array(stepSchema).min(1),
  fields: fieldsSchema.default('all'),
  solver: solverSchema,
  checkpoint: checkpointSchema,
  ...shellKeys,
});

type StructureSpec = z.output<typeof schema>;

export interface Analysed extends Findings {
  /** One row for time 0, and one for each increment. Reactions are forces applied to the part. */
  history: { time: number[]; reactions: Record<string, number[][]> } & Partial<ShellHistory>;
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
  const mesh = await blaming(['mesh'], () => loadMesh(spec.mesh, context.read));
  if (mesh.dimension === 2) return runShell(spec, mesh, context);
  refuseShellKeys({ ...spec, localize: undefined });
  const { loadings, supports } = scheduleOf(spec.steps, mesh);
  await blaming(['steps', 0, 'displacements'], () => requireSupport(mesh, loadings[0].fixed));
  const system = await buildSystem(spec, mesh, context);
  const { body } = system;
  const model = describe(spec, body, context);

  const localizer = new PointLocalizer(system, spec.localize ?? []);
  const reactions = supports.map(() => [[0, 0, 0]]);
  // All that a checkpoint must keep of this function.
  let records = { current: 0, time: [0], reactions, localized: localizer.results };
  const hooks = recordingHooks(
    {
      increments: totalIncrements(spec.steps),
      fields: spec.fields,
      record: (step) => {
        records.time.push(step.time);
        supports.forEach((support, i) =>
          records.reactions[i].push(reactionOf(support, records.current, system.force)),
        );
        localizer.record(step);
      },
      fieldsAt: () =>
        bodyFields(body, body.nodalValues(stepper.unknowns), system.points, 'section'),
      writeMore: (step, output) => localizer.writeFields(step, output),
    },
    context,
  );

  const restart = new Restart<typeof records>(spec, stateHoldersOf(system), context);
  const committed = (): Promise<void> => restart.saveIfDue(stepper, records);
  const stepper: Stepper = new Stepper(system, { ...hooks, committed });
  records = (await restart.resume(stepper)) ?? records;
  localizer.results = records.localized;
  for (const time of records.time.slice(1)) hooks.skip(time);

  let failure: Failure | undefined;
  for (; records.current < loadings.length && !failure; records.current++) {
    const { fixed, target } = loadings[records.current];
    const start = stepper.origin.map((value, i) => (fixed[i] ? value : 0));
    failure = await stepper.follow(ramp(spec.steps[records.current], fixed, start, target));
  }
  if (!failure) await restart.discard();
  if (failure?.last.singular && stepper.statistics.steps === 0)
    throw new InputError('the part is not supported near this node: its stiffness is singular', {
      file: mesh.source,
      place: body.describeUnknown(failure.last.singular.unknown),
      remedy: 'Connect that region by more than a node or an edge, or hold it',
    });

  const bySet = Object.fromEntries(supports.map(({ name }, i) => [name, records.reactions[i]]));
  return {
    history: { time: records.time, reactions: bySet },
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

async function buildSystem(
  spec: StructureSpec,
  mesh: Mesh,
  { core, materials, pool }: AnalysisContext,
): Promise<BodySystem> {
  const sections = await sectionsOf(spec.sections, mesh, materials);
  const constraints = unconstrained(nodeCount(mesh));
  const body = new Body(core, {
    mesh,
    kinematics: smallStrain,
    sections,
    constraints,
    solver: spec.solver,
  });
  const stateBytes = body.blocks.reduce(
    (bytes, { section, weights }) => bytes + pool.bytesFor(section.material, weights.length),
    0,
  );
  core.requireMemory(stateBytes, 'the state of the material points');
  const points = body.blocks.map(({ section, weights }) => {
    const name = spec.sections[sections.indexOf(section)].material;
    return pool.points(name, section.material, weights.length);
  });
  return new BodySystem(body, points);
}

function describe(spec: StructureSpec, body: Body, { warn }: AnalysisContext): Analysed['model'] {
  const composites = body.sections.flatMap(({ material: { microstructure } }, i) =>
    microstructure ? [[spec.sections[i].material, microstructure.description] as const] : [],
  );
  return {
    elements: elementCount(body.mesh),
    unknowns: body.kernels.size,
    points: body.blocks.reduce((count, block) => count + block.weights.length, 0),
    formulation: reportFormulations(body, warn),
    materials: Object.fromEntries(composites),
  };
}

function reactionsTable({ history: { time, reactions } }: Analysed): Table {
  const sets = Object.entries(reactions);
  return {
    columns: ['time', ...sets.flatMap(([set]) => ['fx', 'fy', 'fz'].map((f) => `${set} ${f}`))],
    rows: time.map((t, i) => [t, ...sets.flatMap(([, rows]) => rows[i])]),
  };
}

export const structureAnalysis: AnalysisType<typeof schema, Analysed> = {
  type: 'structure',
  schema,
  run,
  tables: (result) =>
    Object.fromEntries(
      Object.entries({ reactions: reactionsTable(result), ...shellTables(result.history) }).map(
        ([name, table]) => [`${name}.csv`, table],
      ),
    ),
  summary(result: Analysed): Record<string, Table> {
    const { columns, rows } = reactionsTable(result);
    const { displacements: moved } = shellTables(result.history);
    return {
      Reactions: { columns, rows: thinned(rows) },
      ...(moved && { Displacements: { ...moved, rows: thinned(moved.rows) } }),
    };
  },
};
