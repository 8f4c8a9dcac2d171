/** The layout of two materials in the cells of a shell that serves the shell best. */

import { InputError } from '../../base/errors';
import { rounded } from '../../base/wording';
import type { Table } from '../../io/csv';
import type { AnalysisContext, AnalysisType } from '../definition';
import { thinned } from '../history';
import { DesignLoop, type LoopValues, type Method } from './design-loop';
import { designsTable, historyTable, type Optimized, Reporter } from './findings';
import { Layout } from './layout';
import { DesignProblem, type Evaluation } from './problem';
import { optimizeSchema, type OptimizeSpec } from './schema';

/** Optimality criteria rest on an objective that more of the second material can only lower. */
function methodOf(spec: OptimizeSpec, { model, design }: DesignProblem): Method {
  const moved = model.schedule.loadings.some(({ target }) => target.some((value) => value !== 0));
  const monotonic = spec.objective === 'compliance' && design.stiffens && !model.heated && !moved;
  if (spec.method === 'auto')
    return monotonic && !spec.largeRotations ? 'optimality-criteria' : 'mma';
  if (spec.method === 'mma' || monotonic) return spec.method;
  throw new InputError(
    'optimality criteria serve only the compliance under loads alone, with the stiffer material second',
    {
      path: ['method'],
      remedy: 'Use mma',
    },
  );
}

async function run(spec: OptimizeSpec, context: AnalysisContext): Promise<Optimized> {
  const problem = await DesignProblem.create(spec, context);
  const layout = new Layout(spec, problem.areas());
  const method = methodOf(spec, problem);
  const checkpoint = context.checkpoints.of<LoopValues>({ ...spec, iterations: undefined });
  const beginning = DesignLoop.beginning(await layout.start(context.read));
  const state = (await checkpoint.load(beginning)) ?? beginning;
  const loop = new DesignLoop(spec, layout, method, state);
  problem.guess = state.arrays.guess ?? problem.guess;

  let last: Evaluation | undefined;
  for (;;) {
    const projections = layout.project(loop.x, loop.sharpness);
    const outcome = await problem.evaluate(projections.map(({ shares }) => shares));
    if (typeof outcome === 'string') {
      const stopped = `In design ${loop.iteration + 1}: ${outcome}`;
      const designs = last && (await finish(spec, problem, layout, last, undefined, context));
      return { history: loop.history, method, converged: false, ...designs, stopped };
    }
    loop.record((last = outcome).objective, last.shares);
    const { history, iteration, converged } = loop;
    const gradients = problem.gradient(last);
    const done = converged || iteration >= spec.iterations;
    const stage = `design ${iteration}, objective ${rounded(last.objective, 5)}`;
    context.progress({ stage, fraction: done ? 1 : iteration / spec.iterations }, () => ({
      history,
    }));
    if (done) {
      problem.model.checkRange(context.warn);
      return {
        history,
        method,
        converged,
        ...(await finish(spec, problem, layout, last, gradients, context)),
      };
    }

    if (iteration === 0 && gradients.every((cell) => cell.every((value) => value === 0)))
      throw new InputError('the layout has no effect on it', {
        path: ['objective'],
        remedy: 'Check that the shell is loaded or heated, and that the two materials differ',
      });
    loop.advance(projections, gradients);
    const { values, arrays } = loop.snapshot();
    await checkpoint.save({ values, arrays: { ...arrays, guess: problem.guess } });
    await context.breathe();
  }
}

/** With `gradients`, the shell is still in the state of the `last` design. */
async function finish(
  spec: OptimizeSpec,
  problem: DesignProblem,
  layout: Layout,
  last: Evaluation,
  gradients: readonly Float64Array[] | undefined,
  { output, warn }: AnalysisContext,
): Promise<Pick<Optimized, 'design' | 'thresholded' | 'layouts'>> {
  const reporter = new Reporter(spec, problem, layout);
  if (gradients) await output?.writeFields('shell.vtu', problem.model.fields());
  const pure = layout.thresholded(last.shares);
  const layouts = output && (await reporter.writeLayouts(output, last, pure, gradients));
  const design = reporter.describe(last);

  const target = spec.objective === 'compliance' ? undefined : spec.objective.target;
  if (target && Math.abs(last.objective - target) > 0.01 * Math.abs(target))
    warn(`The last design gives ${rounded(last.objective)}, and misses the target of ${target}.`);
  const outcome = await problem.evaluate(pure);
  if (typeof outcome === 'string') {
    warn(`The shell could not be solved for the thresholded layout. ${outcome}`);
    return { design, layouts };
  }
  if (Math.abs(outcome.objective - last.objective) > 0.05 * Math.abs(last.objective))
    warn(
      `The last design owes its objective of ${rounded(last.objective)} to mixtures: with pure materials, as in the image, it is ${rounded(outcome.objective)}. More iterations, sharpness or voxels bring the two together.`,
    );
  return { design, thresholded: reporter.describe(outcome), layouts };
}

export const optimizeAnalysis: AnalysisType<typeof optimizeSchema, Optimized> = {
  type: 'optimize',
  schema: optimizeSchema,
  run,
  tables: (result) => ({ 'history.csv': historyTable(result) }),
  summary(result: Optimized): Record<string, Table> {
    const { columns, rows } = historyTable(result);
    const [first, ...others] = rows;
    return {
      History: { columns, rows: first ? [first, ...thinned(others)] : [] },
      Designs: designsTable(result),
    };
  },
};
