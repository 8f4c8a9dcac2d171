/** The reduced operators of a cell, from one elastic solve for each mode; and its local fields. */

import { addScaled, identity, toRows } from '../../math/dense';
import { combination } from '../../math/linear-fit';
import type { MeshFields } from '../../mesh/fields';
import { cellFields } from '../cell/fields';
import { type CellFields, type FlowingPhase, meanProduct } from './cell-fields';
import type { ReducedModel } from './model';

export interface RegionModes {
  readonly phase: FlowingPhase;
  readonly modes: readonly Float64Array[];
}

export class ReducedBasis {
  private readonly modes: Float64Array[];
  /** The cell's unknowns under each mode as an eigenstrain. */
  private readonly relaxations: Float64Array[];

  constructor(
    private readonly fields: CellFields,
    private readonly regions: readonly RegionModes[],
  ) {
    this.modes = regions.flatMap(({ modes }) => modes);
    this.relaxations = this.modes.map((mode) => fields.relax(mode));
  }

  model(): ReducedModel {
    const { fields, modes, regions } = this;
    const { weights, cell } = fields;
    const onModes = (stress: Float64Array): number[] =>
      modes.map((mode) => meanProduct(weights, mode, stress, 1));
    const byStrain = toRows(identity(6), 6).map((E) =>
      onModes(fields.elasticStress(Float64Array.from(E), 0)),
    );
    const K = modes.map((mode, k) => {
      const strain = fields.strainOf(this.relaxations[k]);
      addScaled(mode, strain, -1, strain);
      return onModes(fields.stressOf(strain));
    });
    const { stiffness, heatCapacity, density } = cell.properties();
    const { expansion } = cell.elastic;
    return {
      stiffness: toRows(stiffness, 6),
      expansion:
        cell.properties().expansion || expansion.some(Boolean) ? [...expansion] : undefined,
      heatCapacity,
      density,
      regions: regions.map(({ phase, modes }) => ({
        phase: phase.name,
        modes: modes.length,
        ...phase.law,
      })),
      norms: modes.map((mode) => meanProduct(weights, mode, mode, 0.5)),
      coupling: modes.map((_, k) => byStrain.map((column) => column[k])),
      interaction: K.map((row, k) => row.map((value, l) => (value + K[l][k]) / 2)),
      thermal: onModes(fields.elasticStress(expansion, 1)),
    };
  }

  /** Local fields are linear in the macro strain, the temperature and the amplitudes `q`. */
  localFields(macroStrain: Float64Array, temperatureChange: number, q: Float64Array): MeshFields {
    const { fields } = this;
    const { domain, body, elastic } = fields.cell;
    const { unknowns } = elastic.localValues(macroStrain, temperatureChange);
    const relaxation = combination(this.relaxations, q);
    const plastic = combination(this.modes, q);
    addScaled(unknowns, relaxation, 1, unknowns);
    const strain = fields.strainOf(unknowns);
    const stress = fields.stressOf(combination([fields.strainOf(relaxation), plastic], [1, -1]));
    addScaled(stress, fields.elasticStress(macroStrain, temperatureChange), 1, stress);

    const fieldsWith = (strain: Float64Array): MeshFields => {
      const points = body.blocks.map((block) => ({
        strain: fields.partOf(strain, block),
        stress: fields.partOf(stress, block),
      }));
      return cellFields(domain, body, unknowns, points);
    };
    const total = fieldsWith(strain);
    const plasticStrain = fieldsWith(plastic)
      .elemental.filter(({ name }) => name === 'strain')
      .map((field) => ({ ...field, name: 'plasticStrain' }));
    return { ...total, elemental: [...total.elemental, ...plasticStrain] };
  }
}
