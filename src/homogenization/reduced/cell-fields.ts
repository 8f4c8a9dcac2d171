/** Fields at all points of a cell, as [block][point][component] in the axes of their materials. */

import type { Block } from '../../fe/body';
import { solveFor } from '../../fe/stiffness';
import type { Cell } from '../cell/cell';
import type { FlowLaw } from './model';
import { flowLawOf } from './phase-law';

/** Some points of a cell, each with its share of the cell's volume. */
export interface Zone {
  readonly points: readonly number[];
  readonly weights: Float64Array;
}

export interface FlowingPhase extends Zone {
  readonly name: string;
  readonly law: FlowLaw;
  readonly shear: number;
}

export class CellFields {
  readonly phases: FlowingPhase[];
  private readonly starts: number[] = [0];

  constructor(readonly cell: Cell) {
    const { blocks, sections } = cell.body;
    for (const { index, weights } of blocks) this.starts.push(this.starts[index] + weights.length);
    this.phases = sections
      .filter(({ material }) => !material.linear)
      .map((section) => {
        const own = blocks.filter((block) => block.section === section);
        const volumes = own.flatMap(({ weights }) => [...weights]);
        return {
          name: section.name,
          law: flowLawOf(section),
          shear: section.material.properties().stiffness[21],
          points: own.flatMap(({ index, weights }) =>
            Array.from(weights, (_, p) => this.starts[index] + p),
          ),
          weights: Float64Array.from(volumes, (volume) => volume / cell.domain.volume),
        };
      });
  }

  create(): Float64Array {
    return new Float64Array(6 * this.starts[this.starts.length - 1]);
  }

  /** The part of a field in one block, on the same memory. */
  partOf(field: Float64Array, { index }: Block): Float64Array {
    return field.subarray(6 * this.starts[index], 6 * this.starts[index + 1]);
  }

  /** The unknowns that an eigenstrain causes at zero macro strain. */
  relax(eigenstrain: Float64Array): Float64Array {
    const { body, elastic } = this.cell;
    const { size, nodalSize, components } = body.kernels;
    const stress = this.stressOf(eigenstrain);
    const unknowns = new Float64Array(size);
    for (const block of body.blocks)
      body.addForce(block, this.partOf(stress, block), unknowns, new Float64Array(components));
    solveFor(elastic.response.stiffness, elastic.response.supports, unknowns, 1e-8);
    return unknowns.fill(0, nodalSize);
  }

  strainOf(unknowns: Float64Array): Float64Array {
    const { body } = this.cell;
    const strain = this.create();
    for (const block of body.blocks) body.strain(block, unknowns, this.partOf(strain, block));
    return strain;
  }

  /** L : strain */
  stressOf(strain: Float64Array): Float64Array {
    const stress = this.create();
    for (const { index, section } of this.cell.body.blocks) {
      const L = section.material.properties().stiffness;
      for (let at = 6 * this.starts[index]; at < 6 * this.starts[index + 1]; at += 6)
        for (let i = 0; i < 6; i++)
          for (let j = 0; j < 6; j++) stress[at + i] += L[6 * i + j] * strain[at + j];
    }
    return stress;
  }

  /** The stress of the cell without any plastic strain. */
  elasticStress(macroStrain: Float64Array, temperatureChange: number): Float64Array {
    const { points } = this.cell.elastic.localValues(macroStrain, temperatureChange);
    const stress = this.create();
    for (const block of this.cell.body.blocks)
      this.partOf(stress, block).set(points[block.index].stress);
    return stress;
  }
}

/** The values of a field of the whole cell at the points of a zone. */
export function restricted(field: Float64Array, { points }: Zone): Float64Array {
  const values = new Float64Array(6 * points.length);
  for (let p = 0; p < points.length; p++)
    for (let i = 0; i < 6; i++) values[6 * p + i] = field[6 * points[p] + i];
  return values;
}

/** Puts values at the points of a zone into a field of the whole cell. */
export function placed(values: Float64Array, { points }: Zone, field: Float64Array): Float64Array {
  for (let p = 0; p < points.length; p++)
    for (let i = 0; i < 6; i++) field[6 * points[p] + i] = values[6 * p + i];
  return field;
}

/** ⟨a : b⟩. Shears count half between two strains, and whole between a strain and a stress. */
export function meanProduct(
  weights: Float64Array,
  a: Float64Array,
  b: Float64Array,
  shear: 0.5 | 1,
): number {
  let total = 0;
  for (let p = 0, at = 0; p < weights.length; p++, at += 6) {
    const normal = a[at] * b[at] + a[at + 1] * b[at + 1] + a[at + 2] * b[at + 2];
    total +=
      weights[p] *
      (normal + shear * (a[at + 3] * b[at + 3] + a[at + 4] * b[at + 4] + a[at + 5] * b[at + 5]));
  }
  return total;
}

/** √(2/3 ε : ε) at each point of a traceless strain. */
export function equivalentOf(e: Float64Array): Float64Array {
  return new Float64Array(e.length / 6).map((_, p) => {
    let square = 0;
    for (let i = 0; i < 3; i++) square += 2 * e[6 * p + i] ** 2 + e[6 * p + 3 + i] ** 2;
    return Math.sqrt(square / 3);
  });
}
