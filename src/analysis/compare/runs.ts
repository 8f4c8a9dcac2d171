/** The test or the part of a comparison, with one material in the place of the reference. */

import type * as z from 'zod';
import { InputError } from '../../base/errors';
import { parse } from '../../base/schema';
import { type Curves, curvesOf } from '../curves';
import type { AnalysisContext, AnalysisType, Findings, Progress } from '../definition';
import { runInner } from '../inner';
import { type Analysed, structureAnalysis } from '../structure/structure';
import { testAnalysis, type Tested } from '../test/test';

export interface Outcome extends Findings {
  time: readonly number[];
  curves: Curves;
}

interface Setting {
  readonly finiteStrain?: true;
  readonly progress: (progress: Progress, soFar?: () => Outcome) => void;
}

type Runner = (material: string, context: AnalysisContext, setting: Setting) => Promise<Outcome>;

function outcomeOfTest({ history, stopped }: Tested): Outcome {
  return { time: history.time, curves: curvesOf({ history }), stopped };
}

function outcomeOfPart({ history, stopped }: Analysed): Outcome {
  const series = (prefix: string, bySet: Record<string, number[][]> = {}): [string, number[]][] =>
    Object.entries(bySet).flatMap(([set, rows]) =>
      [...'xyz'].map((axis, i): [string, number[]] => [
        `${set} ${prefix}${axis}`,
        rows.map((row) => row[i] ?? 0),
      ]),
    );
  const curves = [...series('f', history.reactions), ...series('u', history.displacements)];
  return { time: history.time, curves: Object.fromEntries(curves), stopped };
}

/** Runs an analysis, whose result is seen as an outcome both at its end and while it grows. */
async function follow<Result>(
  kind: AnalysisType<z.ZodType, Result>,
  spec: object,
  outcomeOf: (result: Result) => Outcome,
  context: AnalysisContext,
  progress: Setting['progress'],
): Promise<Outcome> {
  const result = await runInner(kind, spec, context, (own, soFar) =>
    progress(own, soFar && ((): Outcome => outcomeOf(soFar() as Result))),
  );
  return outcomeOf(result);
}

/** The keys are checked here, before any long work. */
export function runnerOf(spec: { test?: object; structure?: object; reference: string }): Runner {
  const { test, structure, reference } = spec;
  if (test) {
    parse(testAnalysis.schema, { ...test, type: 'test', material: reference });
    return (material, context, { progress }) =>
      follow(testAnalysis, { energy: false, ...test, material }, outcomeOfTest, context, progress);
  }
  const { sections } = parse(structureAnalysis.schema, { ...structure, type: 'structure' });
  if (!sections.some(({ material }) => material === reference))
    throw new InputError(`no section is of the reference, "${reference}"`, {
      path: ['sections'],
      remedy: 'Name it in the sections that are to be compared',
    });
  return (material, context, { finiteStrain, progress }) => {
    const replaced = sections.map((section) =>
      section.material === reference ? { ...section, material } : section,
    );
    const part = { finiteStrain, ...structure, sections: replaced };
    return follow(structureAnalysis, part, outcomeOfPart, context, progress);
  };
}
