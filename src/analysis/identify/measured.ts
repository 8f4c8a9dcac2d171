/** Experiments from measured tables. */

import { blaming, InputError } from '../../base/errors';
import { rounded } from '../../base/wording';
import { readMeasuredTable, type Vocabulary } from '../../io/measured-table';
import type { NumberTable } from '../../io/number-table';
import { gradientNames, piolaNames } from '../../material/finite/kinematics';
import { needsFiniteStrain } from '../../material/forms';
import { peakOf } from '../../math/lists';
import { strainNames, stressNames } from '../../math/voigt';
import { type Curves, isStress, peakAmong } from '../curves';
import type { AnalysisContext } from '../definition';
import { runInner } from '../inner';
import { structureAnalysis } from '../structure/structure';
import { conflictAmong } from '../test/path';
import { type Experiment, pointExperiment, type Specimen } from './experiment';
import { components, type TestSpec } from './test-schema';

const time = /^((test |total |elapsed )?time|zeit|temps)$/;
const prefix = '((axial|tensile|engineering|eng\\.?|nominal|true) )*';

const pointVocabulary: Vocabulary = {
  quantities: {
    ...Object.fromEntries(components.map((name) => [name, new RegExp(`^${name}$`, 'i')])),
    time,
    e11: new RegExp(`^${prefix}(strain|eps(ilon)?|ε|dehnung|déformation)( ?11)?$`),
    s11: new RegExp(`^${prefix}(stress|sig(ma)?|σ|spannung|contrainte)( ?11)?$`),
    e22: /^(lateral|transverse) strain$/,
    g12: /^shear strain$/,
    s12: /^shear stress$/,
    F11: /^(f11|stretch( ratio)?|lambda|λ)$/,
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
  const pairs = [
    ...strainNames.map((name, i) => [name, stressNames[i]]),
    ...gradientNames.map((name, i) => [name, piolaNames[i]]),
    ...[0, 1, 2].map((i) => [gradientNames[4 * i], stressNames[i]]),
  ].filter(([, stress]) => stress in curves);
  const driven = pairs.filter(([strain]) => strain in curves);
  const loads = pairs.filter(([, stress]) => !driven.some(([, other]) => other === stress));
  return [...new Set([...driven.map(([strain]) => strain), ...loads.map(([, stress]) => stress)])];
}

function refusePerCent(
  { columns, labels }: NumberTable,
  spec: TestSpec,
  most: number,
  file: string,
): void {
  for (const name of strainNames.filter((own) => own in columns)) {
    const peak = peakOf(columns[name]);
    if (peak > most && spec.scale?.[name] === undefined && !labels[name].includes('%'))
      throw new InputError(`${name} reaches ${rounded(peak)}, which may be in per cent`, {
        file,
        remedy: `Give "scale: { ${name}: 0.01 }" if it is, and "scale: { ${name}: 1 }" if not`,
      });
  }
}

/** The name at finite strain of a column e11 to e33 or s11 to s33. Cauchy's stress keeps its name. */
function finiteNameOf(name: string, measures: TestSpec['measures']): string {
  if (!measures || !/^[es](\d)\1$/.test(name)) return name;
  return name[0] === 'e'
    ? `F${name.slice(1)}`
    : measures === 'nominal'
      ? `P${name.slice(1)}`
      : name;
}

/** Undefined at small strain. */
function measuresIn(
  { labels }: NumberTable,
  spec: TestSpec,
  isFinite: boolean,
  file: string,
): TestSpec['measures'] {
  const plain = Object.keys(labels).filter((name) => /^[egs]\d\d$/.test(name));
  if (plain.length === 0 || !(isFinite || spec.measures)) return undefined;
  const shear = plain.find((name) => name[1] !== name[2]);
  if (shear)
    throw new InputError(`${shear} has no one meaning at finite strain`, {
      file,
      remedy: 'Name the columns F12 and P12, or the like',
    });
  const says = (words: RegExp): boolean => plain.every((name) => words.test(labels[name]));
  const measures =
    spec.measures ?? (says(/nominal|eng/i) ? 'nominal' : says(/true/i) ? 'logarithmic' : undefined);
  if (measures) return measures;
  throw new InputError(`at finite strain, ${plain.join(' and ')} may be nominal or true`, {
    file,
    remedy: 'Give "measures: nominal" (engineering) or "measures: logarithmic" (true)',
  });
}

export async function measuredPoint(
  spec: TestSpec,
  file: string,
  specimen: Specimen,
  context: AnalysisContext,
): Promise<Experiment> {
  const table = await readTable(spec, file, pointVocabulary, context);
  const { time = table.lines.map((_, i) => i + 1), ...columns } = table.columns;
  const material = await blaming(['material'], () => context.materials.material(specimen.material));
  const isFinite =
    needsFiniteStrain(material) || Object.keys(columns).some((name) => /^[FP]/.test(name));
  const measures = measuresIn(table, spec, isFinite, file);
  refusePerCent(table, spec, measures ? 15 : 0.5, file);
  const stretch = (e: number): number => (measures === 'logarithmic' ? Math.exp(e) : 1 + e);
  const curves: Curves = Object.fromEntries(
    Object.entries(columns).map(([name, values]) => [
      finiteNameOf(name, measures),
      measures && name[0] === 'e' ? values.map(stretch) : values,
    ]),
  );

  const control =
    spec.control?.map((name) => finiteNameOf(name, measures)) ?? defaultControl(curves);
  const compared = Object.keys(curves).filter((name) => !control.includes(name));
  const absent = control.find((name) => !(name in curves));
  if (absent || control.length === 0 || peakAmong(curves, compared) === 0)
    throw new InputError(
      absent
        ? `it has no column ${absent}`
        : 'it needs a strain and its stress, such as e11 and s11',
      {
        file,
        remedy: `Say which is which under "columns". Unused headings: ${table.others.join(', ') || 'none'}`,
      },
    );
  const conflict = conflictAmong(control);
  if (conflict) throw new InputError(conflict, { path: ['control'], remedy: 'Remove one' });

  if (!table.columns.time && material.state.length > 0)
    context.warn(
      `${file} has no column of times, so its rows are taken as one unit of time apart. Viscous parameters mean nothing then.`,
    );
  const stresses = Object.keys(curves).filter(isStress);
  const preload = peakOf(stresses.map((name) => curves[name][0])) / peakAmong(curves, stresses);
  if (time[0] === 0 && preload > 0.2 && !spec.precycles && !control.some(isStress))
    context.warn(
      `${file} starts under stress, but the model starts unloaded. For a cycle of a longer test, give "precycles".`,
    );
  return pointExperiment(spec.name ?? file, time, curves, control, { ...spec, specimen });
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
