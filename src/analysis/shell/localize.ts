/** The 3D fields in the cells of chosen shell elements. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { triple } from '../../base/schema';
import type { PlateMaterial } from '../../material/plate';
import { minus, norm, vectorAt } from '../../math/vector';
import type { Output } from '../definition';
import { plateFields } from '../homogenize-plate';
import type { ShellModel } from './model';

export const localizeSchema = z
  .array(
    z.union([z.int(), triple()], { error: "must be an element's number, or a point [x, y, z]" }),
  )
  .optional()
  .describe("Where the cells' fields are written: elements by number, or the nearest to a point");

export interface Localized {
  /** As the mesh file numbers it. */
  element: number;
  /** The element's means at the last increment, in its material's axes. */
  strain: number[];
  resultants: number[];
  /** Among the means over the cell's elements. */
  largestVonMises?: number;
  file?: string;
}

export class Localizer {
  private readonly chosen: readonly number[];
  private state: ReturnType<ShellModel['response']> & { temperatureChange: number };

  constructor(
    private readonly model: ShellModel,
    choices: NonNullable<z.output<typeof localizeSchema>>,
  ) {
    this.chosen = choices.map((choice, i) =>
      typeof choice === 'number' ? this.numbered(choice, i) : this.nearest(choice),
    );
    this.state = this.record();
  }

  /** Keeps a converged state, since the solver may yet give up. */
  record(): Localizer['state'] {
    const { elements, temperatureChange } = this.model.system;
    return (this.state = {
      ...this.model.response(this.chosen.map((e) => elements[e])),
      temperatureChange,
    });
  }

  /** `plates` has the material of each section. */
  async finish(plates: readonly PlateMaterial[], output: Output | undefined): Promise<Localized[]> {
    const all: Localized[] = [];
    for (const [i, e] of this.chosen.entries()) {
      const [strain, resultants] = [this.state.strains, this.state.resultants].map((values) => [
        ...values.subarray(8 * i, 8 * i + 8),
      ]);
      const plate = plates[this.model.system.elements[e].section];
      const fields = plateFields(plate, strain, this.state.temperatureChange);
      const element = this.labelOf(e);
      const file = fields && output && `cells/element-${element}.vtu`;
      if (fields && file) await output.writeFields(file, fields);
      const stresses = fields?.elemental.find(({ name }) => name === 'vonMises')?.values;
      all.push({
        element,
        strain,
        resultants,
        largestVonMises: stresses?.reduce((a, b) => Math.max(a, b)),
        file,
      });
    }
    return all;
  }

  private labelOf(element: number): number {
    return this.model.mesh.elementLabels?.[element] ?? element + 1;
  }

  private numbered(label: number, index: number): number {
    const element = this.model.system.elements.findIndex((_, e) => this.labelOf(e) === label);
    if (element >= 0) return element;
    throw new InputError(`${this.model.mesh.source} has no shell element ${label}`, {
      path: ['localize', index],
      remedy: 'Give its number in the file, or a point [x, y, z]',
    });
  }

  private nearest(point: readonly number[]): number {
    const { mesh, system } = this.model;
    const distances = system.elements.map(({ nodes, offsets }) =>
      norm(minus(minus(vectorAt(mesh.coordinates, nodes[0]), vectorAt(offsets, 0)), point)),
    );
    return distances.reduce((best, distance, e) => (distance < distances[best] ? e : best), 0);
  }
}
