/** Fits parameters of any material to measurements, or to the response of another material. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys, unknownChoice } from '../../base/schema';
import { rounded } from '../../base/wording';
import type { MaterialSpecs } from '../../catalogue/library';
import { standardErrors } from '../../math/levenberg-marquardt';
import type { AnalysisContext, AnalysisType } from '../definition';
import { saveMaterial, withMaterials } from '../inner';
import type { Experiment } from './experiment';
import { type FittedTest, type Identified, summaryOf, tablesOf } from './findings';
import { Fit, methodSchema, type WeightedExperiment } from './fit';
import { measuredPart, measuredPoint } from './measured';
import { type Objective, objectiveSchema, valueOf } from './objective';
import { Parameters, parametersSchema, type Values } from './parameters';
import { referenceCampaign, referencePath } from './references';
import { testSchema, type TestSpec } from './test-schema';

const stageSchema = keys({
  parameters: z
    .array(z.string())
    .min(1)
    .optional()
    .describe('Those fitted in this stage; all by default'),
  tests: z.array(z.string()).min(1).optional().describe('Their names or files; all by default'),
  method: methodSchema.optional(),
});

export const identifyKeys = {
  material: z.string(),
  parameters: parametersSchema,
  tests: z.array(testSchema).min(1).describe('Measured tables, or responses of a reference'),
  method: methodSchema.default('levenberg-marquardt'),
  objective: objectiveSchema.default('squares'),
  stages: z
    .array(stageSchema)
    .min(1)
    .default([{}])
    .describe('Fits in turn, each from the last result'),
  iterations: z.int().min(1).max(1e6).default(100).describe('The most of one search'),
  starts: z.int().min(1).max(1000).optional().describe('The first guess, and random ones after it'),
  seed: z.int().default(1).describe('Of the random searches and starts'),
};

const schema = keys({ type: z.literal('identify'), ...identifyKeys });
type Spec = z.output<z.ZodObject<typeof identifyKeys>>;

interface Test extends WeightedExperiment {
  readonly index: number;
  /** By which a stage names it. */
  readonly label: string;
  readonly validate: boolean;
}

/** A campaign is many experiments, and any other test one. */
async function experimentsOf(
  spec: TestSpec,
  tested: string,
  context: AnalysisContext,
): Promise<Experiment[]> {
  const { material = tested, temperature, angle, axes, data, reference = '' } = spec;
  const specimen = { material, temperature, angle, axes };
  if (data !== undefined && spec.structure) return [await measuredPart(spec, data, context)];
  if (data !== undefined) return [await measuredPoint(spec, data, specimen, context)];
  await blaming(['reference'], () => context.materials.material(reference));
  if (spec.path) return [await referencePath(spec, reference, specimen, context)];
  return blaming(['campaign'], () => referenceCampaign(spec, reference, specimen, context));
}

async function testsOf(spec: Spec, context: AnalysisContext): Promise<Test[]> {
  const tests: Test[] = [];
  for (const [index, test] of spec.tests.entries()) {
    const { weight = 1, validate = false } = test;
    const label = test.name ?? test.data ?? test.reference ?? '';
    const experiments = await blaming(['tests', index], () =>
      experimentsOf(test, spec.material, context),
    );
    tests.push(
      ...experiments.map((experiment) => ({ experiment, weight, validate, label, index })),
    );
  }
  if (tests.some(({ validate }) => !validate)) return tests;
  throw new InputError('no test is left to fit', {
    path: ['tests'],
    remedy: 'Remove "validate" from one',
  });
}

function chosen<Item>(
  all: readonly Item[],
  nameOf: (item: Item) => string,
  names: string[] | undefined,
  path: (string | number)[],
): Item[] {
  const known = all.map(nameOf);
  for (const [i, name] of names?.entries() ?? [])
    if (!known.includes(name)) throw unknownChoice(name, [...new Set(known)], [...path, i]);
  return all.filter((item) => names?.includes(nameOf(item)) ?? true);
}

/** Every test with these materials. Unlike a trial, this lets errors and warnings through. */
function replay(
  specs: MaterialSpecs,
  tests: readonly Test[],
  objective: Objective,
  context: AnalysisContext,
): Promise<Pick<Identified, 'tests' | 'ranges'>> {
  return withMaterials(specs, context, async (inner) => {
    const results: FittedTest[] = [];
    const ranges = new Map<string, { strain: number }>();
    for (const { experiment, validate, index } of tests) {
      const { name, time, control, measured } = experiment;
      const onReached: AnalysisContext['onReached'] = (material, { strain }) => {
        if (!validate && strain > (ranges.get(material)?.strain ?? 0))
          ranges.set(material, { strain });
      };
      const model = await blaming(['tests', index], () =>
        experiment.simulate({ ...inner, onReached }),
      );
      const scores = model && {
        error: Math.sqrt(valueOf(experiment, model, 'squares')),
        objective: valueOf(experiment, model, objective),
      };
      results.push({ name, fitted: !validate, ...scores, time, control, measured, model });
    }
    return { tests: results, ranges: Object.fromEntries(ranges) };
  });
}

/** Intervals of 95 %, and the parameters that have none narrower than their bounds. */
async function uncertaintyOf(
  fit: Fit,
  values: Values,
  warn: (message: string) => void,
): Promise<Pick<Identified, 'intervals' | 'undetermined'>> {
  const residuals = await fit.residuals(fit.start);
  const errors = residuals ? await standardErrors(fit, fit.start, residuals) : [];
  // Student's quantile, by the first terms of its series.
  const freedom = Math.max(1, (residuals?.length ?? 0) - errors.length);
  const quantile = 1.96 + 2.372 / freedom + 2.823 / freedom ** 2 + 5.55 / freedom ** 3;
  const intervals: Identified['intervals'] = {};
  const undetermined: string[] = [];
  fit.free.forEach((parameter, j) => {
    const { name, lower, upper } = parameter;
    const half = quantile * (errors[j] ?? Infinity);
    intervals[name] = [
      parameter.valueAt(fit.start[j] - half),
      parameter.valueAt(fit.start[j] + half),
    ];
    if (2 * half >= fit.upper[j] - fit.lower[j]) undetermined.push(name);
    else if (values[name] === lower || values[name] === upper)
      warn(`${name} ended on its bound, ${values[name]}. A better fit may lie beyond it.`);
  });
  if (undetermined.length > 0)
    warn(
      `The tests do not determine ${undetermined.join(', ')}: other values fit as well. Add a test that tells them apart, or fit fewer.`,
    );
  return { intervals, undetermined };
}

/** Undefined if the material cannot follow a test. */
function objectiveOf(results: readonly FittedTest[], tests: readonly Test[]): number | undefined {
  const total = results.reduce(
    (sum, { fitted, objective = NaN }, i) => sum + (fitted ? tests[i].weight * objective : 0),
    0,
  );
  return Number.isNaN(total) ? undefined : total;
}

/** The stages in turn. */
async function search(
  spec: Spec,
  parameters: Parameters,
  tests: readonly Test[],
  context: AnalysisContext,
): Promise<{ values: Values; evaluations: number; stopped?: string }> {
  const stages = spec.stages.map((stage, i) => ({
    free: chosen(
      parameters.free,
      ({ name }) => name,
      stage.parameters?.flatMap((name) => parameters.entriesOf(name)),
      ['stages', i, 'parameters'],
    ),
    tests: chosen(tests, ({ label }) => label, stage.tests, ['stages', i, 'tests']),
    method: stage.method ?? spec.method,
  }));
  const { expensive } = await context.materials.material(spec.material);
  const rows = tests.reduce((sum, { experiment }) => sum + experiment.time.length, 0);
  const isCheap =
    !expensive && rows <= 5000 && !spec.tests.some((test) => test.structure ?? test.material);
  let values: Values = parameters.start;
  let evaluations = 0;
  for (const { free, tests: own, method } of stages) {
    const unknowns = method === 'linear' ? free.map((parameter) => parameter.linear()) : free;
    const fit = new Fit(parameters, unknowns, values, own, spec.objective, context);
    const starts = spec.starts ?? (isCheap && method === 'levenberg-marquardt' ? 4 : 1);
    const { x, cost, converged } = await fit.solve({ ...spec, method, starts });
    evaluations += fit.evaluations;
    if (cost === Infinity) {
      const remedy = method === 'linear' ? 'Narrow the bounds' : 'Give a better first guess';
      const stopped = `The material could not follow the tests with the values that were found. ${remedy}.`;
      return { values, evaluations, stopped };
    }
    if (!converged && method === 'linear')
      throw new InputError('the response, or the objective, is not linear in these parameters', {
        path: ['method'],
        remedy: 'Choose another method; or prescribe all strains, as a campaign does',
      });
    if (!converged)
      context.warn(
        `The fit was still improving after ${spec.iterations} iterations. Allow more, or start from its result.`,
      );
    values = fit.valuesAt(x);
  }
  return { values, evaluations };
}

export async function identify(spec: Spec, context: AnalysisContext): Promise<Identified> {
  const { warn, materials } = context;
  const { objective } = spec;
  await blaming(['material'], () => materials.material(spec.material));
  const parameters = await blaming(['parameters'], () =>
    Parameters.of(spec.parameters, spec.material, materials.specs, warn),
  );
  const tests = await testsOf(spec, context);
  const fitted = tests.filter(({ validate }) => !validate);
  const silent = { ...context, warn: (): void => undefined };
  const first = await replay(parameters.specsWith(parameters.start), tests, objective, silent);
  const { values, evaluations, stopped } = await search(spec, parameters, fitted, context);

  const specs = parameters.specsWith(values);
  const { tests: results, ranges } = await replay(specs, tests, objective, context);
  for (const { name, error } of results)
    if (error === undefined) warn(`The fitted material cannot follow ${name}.`);
    else if (error > 0.1)
      warn(`The fitted material misses ${name} by ${rounded(100 * error, 2)} % of its peak.`);
  for (const name of stopped ? [] : parameters.materials)
    await saveMaterial(name, { material: specs[name], range: ranges[name] }, context);
  // A sum of norms has no curvature to take intervals from.
  const smooth = objective === 'norms' ? 'squares' : objective;
  const optimum = new Fit(parameters, parameters.free, values, fitted, smooth, context);
  return {
    parameters: parameters.all(values),
    ...(await uncertaintyOf(optimum, values, warn)),
    objective: { first: objectiveOf(first.tests, tests), last: objectiveOf(results, tests) },
    materials: Object.fromEntries(parameters.materials.map((name) => [name, specs[name]])),
    ranges,
    tests: results,
    evaluations,
    stopped,
  };
}

export const identifyAnalysis: AnalysisType<typeof schema, Identified> = {
  type: 'identify',
  schema,
  run: identify,
  tables: tablesOf,
  summary: summaryOf,
};
