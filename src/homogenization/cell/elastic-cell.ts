import type { Body, Section } from '../../fe/body';
import { conduction } from '../../material/kinematics';
import type { Properties } from '../../material/material';
import { apply, inverse } from '../../math/dense';
import type { MeshFields } from '../../mesh/fields';
import { cellBody, type CellDomain } from './domain';
import { cellFields } from './fields';
import { followModes, LinearResponse } from './linear-response';
import type { LocalValues } from './phase-points';

/** The virgin, elastic cell: effective properties, and local fields by superposition. */
export class ElasticCell {
  readonly response: LinearResponse;
  /** With the expansion of a phase that gives none taken as zero. */
  readonly expansion: Float64Array;
  readonly properties: Properties;

  constructor(
    private readonly domain: CellDomain,
    private readonly body: Body,
  ) {
    this.response = new LinearResponse(
      body,
      domain.volume,
      (s) => propertiesOf(s).stiffness,
      thermalStress,
    );
    const { moduli: stiffness, relaxedStress } = this.response;
    this.expansion = apply(inverse(stiffness, 6), relaxedStress, new Float64Array(6));

    let conductivity: Float64Array | undefined;
    const solveConduction = (): Float64Array | undefined => this.solveConduction();
    this.properties = {
      stiffness,
      expansion: body.sections.every((s) => propertiesOf(s).expansion) ? this.expansion : undefined,
      heatCapacity: this.mean('heatCapacity'),
      density: this.mean('density'),
      // It takes a solve of its own, which most runs never need.
      get conductivity(): Float64Array | undefined {
        return (conductivity ??= solveConduction());
      },
    };
  }

  fields(macroStrain: Float64Array, temperatureChange: number): MeshFields {
    const { unknowns, points } = this.localValues(macroStrain, temperatureChange);
    return cellFields(this.domain, this.body, unknowns, points);
  }

  localValues(macroStrain: Float64Array, temperatureChange: number): LocalValues {
    const { body, response } = this;
    const unknowns = response.relaxation.map((value) => value * temperatureChange);
    followModes(unknowns, response.modes, macroStrain);

    const points = body.blocks.map((block) => {
      const { stiffness } = propertiesOf(block.section);
      const thermal = thermalStress(block.section);
      const strain = new Float64Array(6 * block.weights.length);
      const stress = new Float64Array(strain.length);
      body.strain(block, unknowns, strain);
      for (let at = 0; at < strain.length; at += 6)
        for (let i = 0; i < 6; i++) {
          let value = -thermal[i] * temperatureChange;
          for (let j = 0; j < 6; j++) value += stiffness[6 * i + j] * strain[at + j];
          stress[at + i] = value;
        }
      const none = new Float64Array(0);
      return { count: block.weights.length, strain, stress, committed: none, trial: none };
    });
    return { unknowns, points };
  }

  private solveConduction(): Float64Array | undefined {
    const { sections, kernels } = this.body;
    const values = sections.map((section) => propertiesOf(section).conductivity);
    if (!values.every((value) => value !== undefined)) return undefined;
    const core = kernels.core.scope();
    try {
      const body = cellBody(core, this.domain, conduction, sections);
      return new LinearResponse(body, this.domain.volume, (s) => values[sections.indexOf(s)])
        .moduli;
    } finally {
      core.release();
    }
  }

  private mean(key: 'heatCapacity' | 'density'): number | undefined {
    let total = 0;
    for (const section of this.body.sections) {
      const value = propertiesOf(section)[key];
      if (value === undefined) return undefined;
      total += value * this.body.volumeOf(section);
    }
    return total / this.domain.volume;
  }
}

function propertiesOf(section: Section): Properties {
  return section.material.properties();
}

/** C α: minus the stress of one degree of heating at zero strain. */
function thermalStress(section: Section): Float64Array {
  const { stiffness, expansion = new Float64Array(6) } = propertiesOf(section);
  return apply(stiffness, expansion, new Float64Array(6));
}
