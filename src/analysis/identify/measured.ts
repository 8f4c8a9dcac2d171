/** Experiments from measured tables. */

import { blaming, InputError } from '../../base/errors';
import { rounded } from '../../base/wording';
import { readMeasuredTable, type Vocabulary } from '../../io/measured-table';
import type { NumberTable } from '../../io/number-table';
import { strainNames, stressNames } from '../../math/voigt';
import type { AnalysisContext } from '../definition';
import { runInner } from '../inner';
import { structureAnalysis } from '../structure/structure';
import { conflictAmong } from '../test/path';
import { type Curves, type Experiment, isStress, peakOf, pointExperiment } from './experiment';
import { components, type TestSpec } from './test-schema';

const time = /^((test |total |elapsed )?time|zeit|temps)$/;
const prefix = '((axial|tensile|engineering|eng\\.?|nominal|true) )*';

const pointVocabulary: Vocabulary = {
  quantities: {
    ...Object.fromEntries(components.map((name) => [name, undefined])),
    time,
    e11: new RegExp(`^${prefix}(strain|eps(ilon)?|ε|dehnung|déformation)( ?11)?$`),
    s11: new RegExp(`^${prefix}(stress|sig(ma)?|σ|spannung|contrainte)( ?11)?$`),
    e22: /^(lateral|transverse) strain$/,
    g12: /^shear strain$/,
    s12: /^shear stress$/,
  },
  symbols: { t: 'time' },
  usual: ['time', 'e11', 's11'],
};
const forceVocabulary: Vocabulary = {
  quantities: { time, force: /^(load|kraft)$/ },
  symbols: { t: 'time' },
  usual: ['time', 'force'],
};

async function readTable(
  spec: TestSpec,
  file: string,
  words: Vocabulary,
  context: AnalysisContext,
): Promise<NumberTable> {
  const bytes = await blaming(['data'], () => context.read(file));
  const table = await readMeasuredTable(bytes, file, words, spec, context.warn);
  const { time = [] } = table.columns;
  const early = time.findIndex((t, i) => (i > 0 ? t <= time[i - 1] : t < 0));
  if (early >= 0)
    throw new InputError(`time is ${time[early]}, but must count from 0 and rise from row to row`, {
      file,
      place: `line ${table.lines[early]}`,
      remedy: 'Remove the row, or export the times with more digits',
    });
  if (table.lines.length < 2)
    throw new InputError('it has one row of numbers', { file, remedy: 'Give the whole curve' });
  const unit = /\b(ms|min|h)\b/.exec(table.labels.time ?? '')?.[0];
  if (unit && spec.scale?.time === undefined)
    context.warn(
      `The times of ${file} are in ${unit}, and were not converted. For another unit, give "scale".`,
    );
  return table;
}

/** A strain drives where its stress was measured too. A stress without its strain is a load. */
function defaultControl(curves: Curves): string[] {
  return stressNames.flatMap((stress, i) =>
    stress in curves ? [strainNames[i] in curves ? strainNames[i] : stress] : [],
  );
}

export async function measuredPoint(
  spec: TestSpec,
  file: string,
  test: object,
  context: AnalysisContext,
): Promise<Experiment> {
  const table = await readTable(spec, file, pointVocabulary, context);
  const { time = table.lines.map((_, i) => i + 1), ...curves } = table.columns;
  const control = spec.control ?? defaultControl(curves);
  const refuse = (problem: string, remedy: string): InputError =>
    new InputError(problem, { file, remedy });
  const compared = Object.keys(curves).filter((name) => !control.includes(name));
  const absent = control.find((name) => !(name in curves));
  if (absent || control.length === 0 || !compared.some((name) => peakOf(curves[name]) > 0))
    throw refuse(
      absent
        ? `it has no column ${absent}`
        : 'it needs a strain and its stress, such as e11 and s11',
      `Say which is which under "columns". Unused headings: ${table.others.join(', ') || 'none'}`,
    );
  const conflict = conflictAmong(control);
  if (conflict) throw new InputError(conflict, { path: ['control'], remedy: 'Remove one' });

  for (const [name, values] of Object.entries(curves)) {
    const peak = peakOf(values);
    if (
      !isStress(name) &&
      peak > 0.5 &&
      spec.scale?.[name] === undefined &&
      !table.labels[name].includes('%')
    )
      throw refuse(
        `${name} reaches ${rounded(peak)}, which may be in per cent`,
        `Give "scale: { ${name}: 0.01 }" if it is, and "scale: { ${name}: 1 }" if not`,
      );
  }
  if (!table.columns.time)
    context.warn(
      `${file} has no column of times, so its rows are taken as one unit of time apart. Viscous parameters mean nothing then.`,
    );
  const stresses = Object.keys(curves)
    .filter(isStress)
    .map((name) => curves[name]);
  const preload = peakOf(stresses.map(([value]) => value)) / peakOf(stresses.map(peakOf));
  if (time[0] === 0 && preload > 0.2 && !spec.precycles && !control.some(isStress))
    context.warn(
      `${file} starts under stress, but the model starts unloaded. For a cycle of a longer test, give "precycles".`,
    );
  return pointExperiment(spec.name ?? file, time, curves, control, { ...spec, test });
}

function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  const above = xs.findIndex((value) => value >= x);
  const i = above < 0 ? xs.length - 1 : Math.max(1, above);
  return ys[i - 1] + ((ys[i] - ys[i - 1]) * (x - xs[i - 1])) / (xs[i] - xs[i - 1]);
}

export async function measuredPart(
  spec: TestSpec,
  file: string,
  context: AnalysisContext,
): Promise<Experiment> {
  const { time, force } = (await readTable(spec, file, forceVocabulary, context)).columns;
  if (!time || !force)
    throw new InputError('it needs the columns time and force', {
      file,
      remedy: 'Name them under "columns"',
    });
  const { set = '', along = 'x' } = spec.reaction ?? {};
  return {
    name: spec.name ?? file,
    time,
    control: {},
    measured: { force },
    async simulate(inner: AnalysisContext): Promise<Curves | undefined> {
      const { history, stopped } = await blaming(['structure'], () =>
        runInner(structureAnalysis, spec.structure ?? {}, inner),
      );
      if (stopped) return undefined;
      const sets = Object.keys(history.reactions);
      const found = sets.find((name) => name.toLowerCase() === set.toLowerCase());
      if (!found)
        throw new InputError(`the set "${set}" has no reaction`, {
          path: ['reaction', 'set'],
          remedy: `Name one of ${sets.join(', ')}`,
        });
      if (peakOf(time) > (1 + 1e-9) * peakOf(history.time))
        throw new InputError('its times go on after the steps of the structure end', {
          file,
          remedy: 'Lengthen the steps',
        });
      const values = history.reactions[found].map((row) => row['xyz'.indexOf(along)]);
      return { force: time.map((t) => interpolate(history.time, values, t)) };
    },
  };
}
