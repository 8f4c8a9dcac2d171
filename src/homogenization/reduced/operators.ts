/** The reduced operators of a cell, from one elastic solve for each mode; and its local fields. */

import type { PhasePoints, Points } from '../../material/material';
import { addScaled, identity, scale, toRows } from '../../math/dense';
import { combination } from '../../math/least-squares';
import type { MeshFields } from '../../mesh/fields';
import { cellFields } from '../cell/fields';
import { phasePointsOf } from '../cell/phase-points';
import { rescaled } from './calibration';
import {
  type CellFields,
  type FlowingPhase,
  meanProduct,
  placed,
  restricted,
  type Zone,
} from './cell-fields';
import type { ReducedModel } from './model';
import type { Basis } from './modes';
import { storedOf } from './stored-properties';

export interface Region extends Zone, Basis {
  readonly phase: FlowingPhase;
}

/** What the local fields are linear in. */
export interface ReducedPoint {
  readonly strain: Float64Array;
  readonly temperatureChange: number;
  readonly amplitudes: Float64Array;
}

type Recovered = Record<'unknowns' | 'strain' | 'stress' | 'plastic', Float64Array>;

export class ReducedCell {
  model: ReducedModel;
  /** The cell's unknowns under each mode as an eigenstrain. */
  private readonly relaxations: Float64Array[] = [];

  constructor(
    private readonly fields: CellFields,
    readonly regions: readonly Region[],
  ) {
    const { cell } = fields;
    const K = regions.flatMap((region) =>
      region.modes.map((mode) => {
        const eigenstrain = placed(mode, region, fields.create());
        const relaxation = fields.relax(eigenstrain);
        this.relaxations.push(relaxation);
        addScaled(eigenstrain, fields.strainOf(relaxation), -1, eigenstrain);
        return this.onModes(fields.stressOf(eigenstrain));
      }),
    );
    const byStrain = toRows(identity(6), 6).map((E) =>
      this.onModes(fields.elasticStress(Float64Array.from(E), 0)),
    );
    const { expansion } = cell.elastic;
    this.model = {
      ...storedOf(cell.properties()),
      expansion:
        cell.properties().expansion || expansion.some(Boolean) ? [...expansion] : undefined,
      phases: Object.fromEntries(regions.map(({ phase }) => [phase.name, phase.law])),
      regions: regions.map(({ phase, modes }) => ({
        phase: phase.name,
        modes: modes.length,
      })),
      norms: regions.flatMap(({ weights, modes }) =>
        modes.map((mode) => meanProduct(weights, mode, mode, 0.5)),
      ),
      coupling: K.map((_, k) => byStrain.map((column) => column[k])),
      interaction: K.map((row, k) => row.map((value, l) => (value + K[l][k]) / 2)),
      thermal: this.onModes(fields.elasticStress(expansion, 1)),
    };
  }

  /** Makes each mode larger by its factor. */
  rescale(factors: readonly number[]): void {
    this.model = rescaled(this.model, factors);
    this.regions.flatMap(({ modes }) => modes).forEach((mode, k) => scale(mode, factors[k]));
    this.relaxations.forEach((relaxation, k) => scale(relaxation, factors[k]));
  }

  localFields(point: ReducedPoint): MeshFields {
    const { domain, body } = this.fields.cell;
    const { unknowns, strain, stress, plastic } = this.recover(point);
    const fieldsWith = (own: Float64Array): MeshFields =>
      cellFields(domain, body, unknowns, this.byBlock(own, stress));
    const total = fieldsWith(strain);
    const plasticStrain = fieldsWith(plastic)
      .elemental.filter(({ name }) => name === 'strain')
      .map((field) => ({ ...field, name: 'plasticStrain' }));
    return { ...total, elemental: [...total.elemental, ...plasticStrain] };
  }

  /** With strains and stresses, and without state. */
  phasePoints(point: ReducedPoint): PhasePoints[] {
    const { domain, body } = this.fields.cell;
    const { strain, stress } = this.recover(point);
    return phasePointsOf(domain, body, this.byBlock(strain, stress)).map((phase) => ({
      ...phase,
      material: Object.create(phase.material, { state: { value: [] } }) as PhasePoints['material'],
    }));
  }

  private recover({ strain: E, temperatureChange, amplitudes }: ReducedPoint): Recovered {
    const { fields } = this;
    const plastic = fields.create();
    let first = 0;
    for (const region of this.regions) {
      placed(combination(region.modes, amplitudes.subarray(first)), region, plastic);
      first += region.modes.length;
    }
    const { unknowns } = fields.cell.elastic.localValues(E, temperatureChange);
    const relaxation = combination(this.relaxations, amplitudes);
    addScaled(unknowns, relaxation, 1, unknowns);
    const stress = fields.stressOf(combination([fields.strainOf(relaxation), plastic], [1, -1]));
    addScaled(stress, fields.elasticStress(E, temperatureChange), 1, stress);
    return { unknowns, strain: fields.strainOf(unknowns), stress, plastic };
  }

  private byBlock(strain: Float64Array, stress: Float64Array): Points[] {
    const { fields } = this;
    const none = new Float64Array(0);
    return fields.cell.body.blocks.map((block) => ({
      count: block.weights.length,
      strain: fields.partOf(strain, block),
      stress: fields.partOf(stress, block),
      committed: none,
      trial: none,
    }));
  }

  /** ⟨μ : stress⟩ for each mode. */
  private onModes(stress: Float64Array): number[] {
    return this.regions.flatMap((region) => {
      const own = restricted(stress, region);
      return region.modes.map((mode) => meanProduct(region.weights, mode, own, 1));
    });
  }
}
