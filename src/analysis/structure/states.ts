/** The named state of a part's points, wherever they are kept: for its fields, its peaks and its warnings. */

import { SofteningWatch } from '../../fe/softening';
import { volumeWatch } from '../../material/finite/volume-check';
import { stateSize } from '../../material/points';
import { nodeCount } from '../../mesh/mesh';
import type { Part } from './part';
import { radiansPerDegree } from './steps';

/** A larger state holds a cell, and is not worth fetching from a worker for its few named fields. */
const largestFetched = 5000;

/** Beyond this, a tie's linear rotation stretches its set by over 0.4 %. */
const largestTurn = 5 * radiansPerDegree;

export class PartStates {
  /** Of each block, after `read`. */
  readonly trials: (Float64Array | undefined)[] = [];
  private readonly softening: readonly SofteningWatch[];
  private readonly volumes: readonly ((strain: Float64Array) => void)[];

  constructor(
    private readonly part: Part,
    private readonly warn: (message: string) => void,
  ) {
    const sections = part.system.body.blocks.map(({ section }) => section);
    this.softening = sections.map(
      ({ material, name }) => new SofteningWatch(material, `"${name}"`, warn),
    );
    this.volumes =
      part.form.type === 'finite'
        ? sections.map(({ material }) => volumeWatch(material, warn))
        : [];
  }

  /** For an increment that has converged and is not yet committed. */
  async read(unknowns: Float64Array): Promise<void> {
    const { body, points } = this.part.system;
    for (const { index, section, weights } of body.blocks) {
      const { state } = section.material;
      const isWanted =
        state.some(({ internal }) => !internal) && stateSize(state) <= largestFetched;
      const own = points[index];
      const trial = isWanted
        ? (own.trial ?? (await own.state('trial', 0, weights.length)))
        : undefined;
      this.trials[index] = trial;
      if (trial) this.softening[index].check(trial);
      this.volumes.at(index)?.(own.strain);
    }
    if (this.part.form.type === 'finite') this.checkTies(unknowns);
  }

  /** The largest value of each state variable that is one number; before any `read`, its first. */
  peaks(): Map<string, number> {
    const peaks = new Map<string, number>();
    for (const { index, section } of this.part.system.body.blocks) {
      const { state } = section.material;
      const [stride, trial = []] = [stateSize(state), this.trials[index]];
      state.forEach(({ name, size, internal, initial = [0] }, k) => {
        if (internal || size > 1 || stride > largestFetched) return;
        let peak = trial.length > 0 ? -Infinity : initial[0];
        for (let at = stateSize(state.slice(0, k)); at < trial.length; at += stride)
          peak = Math.max(peak, trial[at]);
        peaks.set(name, Math.max(peak, peaks.get(name) ?? peak));
      });
    }
    return peaks;
  }

  private checkTies(unknowns: Float64Array): void {
    const { part } = this;
    part.ties.forEach(({ name }, t) => {
      const turn = [3, 4, 5].map((component) => {
        const [unknown, unit] = part.unknownOf(nodeCount(part.system.body.mesh) + t, component) ?? [
          0,
          Infinity,
        ];
        return unknowns[unknown] / unit;
      });
      if (Math.hypot(...turn) > largestTurn)
        this.warn(
          `"${name}" turns by over 5°, but a tie holds only for small rotations: its set is stretched.`,
        );
    });
  }
}
