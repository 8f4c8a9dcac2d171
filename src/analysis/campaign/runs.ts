/** Runs load patterns side by side: each has its Newton loop here, and its material on a worker or rank. */

import { formOf } from '../../catalogue/library';
import type { PointSet } from '../../fe/point-set';
import { PointSystem } from '../../fe/point-system';
import { Stepper } from '../../fe/stepper';
import { needsFiniteStrain } from '../../material/forms';
import type { Material, Outcome, Points, Step } from '../../material/material';
import type { AnalysisContext } from '../definition';
import { RangeWatch } from '../range-watch';
import { FiniteAxes, TestAxes } from '../test/axes';
import type { Component, Values } from '../test/path';
import { MixedControl } from '../test/program';
import { Recorder, type Records } from '../test/recorder';
import { cached } from './cache';
import { type Campaign, type Pattern, patternsOf } from './patterns';

export interface PatternRecord extends Pick<Records, 'history' | 'measures'> {
  name: string;
  /** False if the solver gave up. */
  complete: boolean;
}

/** The same material without state, whose one point is that of a set. Its update has to be awaited. */
function standIn(material: Material, set: PointSet): Material {
  const update = async (step: Step, point: Points): Promise<Outcome> => {
    set.strain.set(point.strain);
    const outcome = await set.update(step);
    point.stress.set(set.stress);
    point.tangent?.set(set.tangent ?? material.properties().stiffness);
    return outcome;
  };
  return Object.create(material, { state: { value: [] }, update: { value: update } }) as Material;
}

class PooledPoint extends PointSystem {
  constructor(
    readonly standIn: Material,
    private readonly set: PointSet,
  ) {
    super(standIn);
  }

  override commit(): void {
    super.commit();
    this.set.commit();
  }

  override rollback(): void {
    super.rollback();
    this.set.rollback();
  }
}

function valuesAt({ start, peak }: Pattern, share: number): Values {
  const entries = Object.entries(start).map(([name, from]) => [
    name,
    from + share * ((peak[name as Component] ?? from) - from),
  ]);
  return Object.fromEntries(entries) as Values;
}

async function runPattern(
  name: string,
  pattern: Pattern,
  lane: number,
  context: AnalysisContext,
  range: RangeWatch,
  onIncrement: (soFar: () => PatternRecord) => void,
): Promise<PatternRecord> {
  const { isFinite, duration, increments, temperature } = pattern;
  const form = formOf(name, { type: isFinite ? 'finite' : 'plain' });
  const material = await context.materials.material(form);
  const set = context.pool.points(form, material, 1, lane);
  const system = new PooledPoint(standIn(material, set), set);
  const recorder = new Recorder(
    system.standIn,
    system.point,
    { energy: false, phases: false },
    { temperature, increments, warn: context.warn },
  );
  const recordOf = (complete: boolean): PatternRecord => {
    const { history, measures } = recorder.result();
    return { name: pattern.name, history, measures, complete };
  };
  const increment = (step: Step): Promise<void> => {
    recorder.record(step);
    range.note(name, material.kinematics, step.time, system.point);
    onIncrement(() => recordOf(false));
    return context.breathe();
  };
  const stepper = new Stepper(system, { iteration: (): void => undefined, increment }, pattern);
  const axes = isFinite ? new FiniteAxes(pattern) : new TestAxes(pattern);
  const control = new MixedControl(axes, stepper.unknowns, system.force);

  let failure = await stepper.follow(control.next(pattern, pattern.peak));
  const isDrivenByStress = /^[sP]/.test(pattern.name);
  const driven = axes.controlOf(pattern.name.slice(0, 3) as Component).unknown;
  const sign = Math.sign(system.force[driven]);
  const back = { duration: duration / increments, increments: 1 };
  for (let left = increments - 1; pattern.unload && !failure && left >= 0; left--) {
    failure = await stepper.follow(control.next(back, valuesAt(pattern, left / increments)));
    if (!isDrivenByStress && sign * system.force[driven] <= 0) break;
  }
  return recordOf(!failure);
}

export async function runCampaign(
  name: string,
  spec: Campaign,
  context: AnalysisContext,
): Promise<PatternRecord[]> {
  const material = await context.materials.material(name);
  const batches = patternsOf(spec, needsFiniteStrain(material));
  const total = batches.flat().reduce((sum, own) => sum + own.increments * (1 + +own.unload), 0);
  let done = 0;
  const range = new RangeWatch(context);
  const records: PatternRecord[] = [];
  for (const patterns of batches) {
    const running: (() => PatternRecord)[] = [];
    const soFar = (): object => ({ tests: [...records, ...running.flatMap((own) => own())] });
    const runLane = (pattern: Pattern, lane: number): Promise<PatternRecord> =>
      runPattern(name, pattern, lane, context, range, (record) => {
        running[lane] = record;
        context.progress({ stage: `testing ${name}`, fraction: ++done / total }, soFar);
      });
    const compute = (): Promise<PatternRecord[]> => Promise.all(patterns.map(runLane));
    records.push(...(await cached(name, patterns, context, compute)));
  }
  range.report();
  return records;
}
