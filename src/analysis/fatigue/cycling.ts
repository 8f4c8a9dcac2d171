/** The work w = ∮ σ : dε of each cycle, at every point inside a material. */

import { PointSystem } from '../../fe/point-system';
import { Stepper } from '../../fe/stepper';
import type { Material, PhasePoints, Points, Step } from '../../material/material';
import type { Vector } from '../../math/vector';
import type { MeshFields } from '../../mesh/fields';
import { elementCount } from '../../mesh/mesh';
import type { AnalysisContext } from '../definition';
import type { TestAxes } from '../test/axes';
import { MixedControl, type Program } from '../test/program';

/** Integrates σ : dε at many points by the trapezoidal rule, which is exact for elasticity. */
export class Work {
  readonly values: Float64Array;
  private readonly strain: Float64Array;
  private readonly stress: Float64Array;

  constructor(count: number) {
    this.values = new Float64Array(count);
    [this.strain, this.stress] = [new Float64Array(6 * count), new Float64Array(6 * count)];
  }

  add(strain: ArrayLike<number>, stress: ArrayLike<number>): void {
    for (let at = 0; at < strain.length; at++)
      this.values[Math.floor(at / 6)] +=
        ((stress[at] + this.stress[at]) * (strain[at] - this.strain[at])) / 2;
    this.strain.set(strain);
    this.stress.set(stress);
  }
}

type Zone = Partial<Pick<PhasePoints, 'name' | 'elements'>> & { readonly points: Points };

export interface HotSpot {
  readonly phase?: string;
  /** Of the cell, as its mesh numbers it. */
  readonly element?: number;
  /** In the part, if the cells are placed in it. */
  readonly position?: Vector;
}

interface CyclingOptions {
  /** Only the elements for which this gives a position can be the hot spot. */
  readonly placeOf?: (element: number) => Vector | undefined;
  readonly onIncrement?: (step: Step, point: Points) => void;
}

/** One point of a material that goes through cycles. */
export class Cycling {
  /** For each cycle, per volume: of the whole material, and at its hottest point. */
  readonly dissipation: { mean: number[]; largest: number[] } = { mean: [], largest: [] };
  private readonly system: PointSystem;
  private readonly stepper: Stepper;
  private readonly control: MixedControl;
  private readonly whole: Work = new Work(1);
  private zones: (Omit<Zone, 'points'> & { work: Work })[] = [];
  private fields: MeshFields | undefined;
  private incrementsLeft: number = 0;
  private hottest: HotSpot = {};

  constructor(
    private readonly material: Material,
    axes: TestAxes,
    private readonly context: AnalysisContext,
    private readonly options: CyclingOptions = {},
  ) {
    this.system = new PointSystem(material, axes.basis);
    const hooks = { iteration: (): void => undefined, increment: this.record.bind(this) };
    this.stepper = new Stepper(this.system, hooks, axes);
    this.control = new MixedControl(axes, this.stepper.unknowns, this.system.force);
  }

  /** Returns why the solver gave up, if it did. */
  async follow(cycle: Program): Promise<string | undefined> {
    for (const { work } of [...this.zones, { work: this.whole }]) work.values.fill(0);
    this.incrementsLeft = cycle.increments;
    for (const segment of cycle.segments(this.control)) {
      const failure = await this.stepper.follow(segment);
      if (failure) return failure.message;
    }
    this.dissipation.mean.push(this.whole.values[0]);
    this.dissipation.largest.push(this.findHotSpot());
    return undefined;
  }

  /** Whether the largest w of the last two cycles is the same to a tolerance. */
  isStable(tolerance: number): boolean {
    const { largest } = this.dissipation;
    const [before, last] = largest.slice(-2);
    const noise = 1e-10 * largest[0] + 1e-14 * this.material.properties().stiffness[21];
    return Math.abs(last - before) <= tolerance * last + noise;
  }

  get hotSpot(): HotSpot {
    return this.hottest;
  }

  /** Of the last cycle, wherever it lies. */
  get largestAnywhere(): number {
    return Math.max(...this.zones.map(({ work }) => work.values.reduce((a, b) => Math.max(a, b))));
  }

  /** Those at the end of the last cycle, with the largest w among the points of each element. */
  localFields(): MeshFields | undefined {
    const { fields } = this;
    if (!fields) return undefined;
    const values = new Float64Array(elementCount(fields.mesh));
    for (const { elements, work } of this.zones)
      for (let p = 0; elements && p < work.values.length; p++) {
        const e = elementOf(p, elements, work);
        values[e] = Math.max(values[e], work.values[p]);
      }
    const dissipation = { name: 'dissipation', components: [], values };
    return { ...fields, elemental: [...fields.elemental, dissipation] };
  }

  /** Returns its w. */
  private findHotSpot(): number {
    const { placeOf } = this.options;
    let largest = -Infinity;
    for (const { name: phase, elements, work } of this.zones)
      work.values.forEach((w, p) => {
        if (!(w > largest)) return;
        const index = elements && elementOf(p, elements, work);
        const position = index === undefined ? undefined : placeOf?.(index);
        if (placeOf && !position) return;
        const element =
          index === undefined ? undefined : (this.fields?.mesh.elementLabels?.[index] ?? index + 1);
        [largest, this.hottest] = [w, { phase, element, position }];
      });
    return Math.max(largest, 0);
  }

  private record(step: Step): Promise<void> {
    const { point } = this.system;
    const { microstructure } = this.material;
    const zones: readonly Zone[] = microstructure?.phasePoints?.(step, point, 0) ?? [
      { points: point },
    ];
    zones.forEach(({ name, elements, points }, i) => {
      this.zones[i] ??= { name, elements, work: new Work(points.count) };
      this.zones[i].work.add(points.strain, points.stress);
    });
    this.whole.add(point.strain, point.stress);
    this.options.onIncrement?.(step, point);
    if (--this.incrementsLeft === 0) this.fields = microstructure?.localFields?.(step, point, 0);
    return this.context.breathe();
  }
}

function elementOf(point: number, elements: ArrayLike<number>, { values }: Work): number {
  return elements[Math.floor((point * elements.length) / values.length)];
}
