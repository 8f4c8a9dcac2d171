/** Fields of a body for output. */

import { inGlobalAxes } from '../material/frames';
import { measuresOf, widthOf } from '../material/kinematics';
import { stateSize } from '../material/points';
import { vonMises } from '../math/voigt';
import type { Field, MeshFields } from '../mesh/fields';
import { elementCount } from '../mesh/mesh';
import type { Block, Body } from './body';
import type { PointSet } from './point-set';

/** Where a field lies in a block's array of values at points. */
interface Columns {
  readonly values: Float64Array;
  readonly offset?: number;
}

/**
 * Strain and stress in global axes, and the materials' named state in their own. `sectionLabel`
 * names the field that numbers the sections, from 0 in the order of the job.
 */
export function bodyFields(
  body: Body,
  nodalValues: Float64Array,
  points: readonly Pick<PointSet, 'strain' | 'stress' | 'trial'>[],
  sectionLabel: string,
): MeshFields {
  const { mesh, kinematics } = body;
  const elemental = new Map<string, Field>();
  const add = (name: string, components: readonly string[], block: Block, from: Columns): void => {
    const size = elementCount(mesh) * widthOf({ name, components });
    const field = elemental.get(name) ?? { name, components, values: new Float64Array(size) };
    elemental.set(name, field);
    average(block, from, field);
  };

  for (const block of body.blocks) {
    const { trial } = points[block.index];
    const { frames, section, weights } = block;
    const sectionNumber = body.sections.indexOf(section);
    add(sectionLabel, [], block, { values: weights.map(() => sectionNumber) });
    const measures = measuresOf(kinematics, ...inGlobalAxes(frames, points[block.index]));
    for (const { name, components, values } of measures) {
      add(name, components, block, { values });
      if (components[0] === 's11') add('vonMises', [], block, { values: vonMisesOf(values) });
    }

    const { state } = section.material;
    state.forEach(({ name, size, components, internal }, i) => {
      if (internal || !trial?.length) return;
      const names = components ?? Array.from({ length: size > 1 ? size : 0 }, (_, k) => `${k + 1}`);
      add(name, names, block, { values: trial, offset: stateSize(state.slice(0, i)) });
    });
  }
  elemental.get(sectionLabel)?.values.forEach((value, i, all) => (all[i] = Math.round(value)));
  return { mesh, nodal: splitNodal(body, nodalValues), elemental: [...elemental.values()] };
}

function vonMisesOf(stress: Float64Array): Float64Array {
  const point = new Float64Array(6);
  return new Float64Array(stress.length / 6).map((_, p) => {
    for (let i = 0; i < 6; i++) point[i] = stress[6 * p + i];
    return vonMises(point);
  });
}

function average({ elements, weights }: Block, from: Columns, field: Field): void {
  const { values, offset = 0 } = from;
  const width = widthOf(field);
  const stride = values.length / weights.length;
  const points = weights.length / elements.length;
  const out = field.values;
  for (let e = 0; e < elements.length; e++) {
    let volume = 0;
    for (let p = e * points; p < (e + 1) * points; p++) volume += weights[p];
    for (let p = e * points; p < (e + 1) * points; p++)
      for (let i = 0; i < width; i++)
        out[elements[e] * width + i] += (weights[p] / volume) * values[p * stride + offset + i];
  }
}

function splitNodal(body: Body, nodalValues: Float64Array): Field[] {
  const stride = body.kernels.components;
  let end = 0;
  return body.kinematics.fields.map((field) => {
    const [first, width] = [end, widthOf(field)];
    end += width;
    const values = new Float64Array((nodalValues.length / stride) * width);
    for (let i = 0; i < values.length; i++)
      values[i] = nodalValues[Math.floor(i / width) * stride + first + (i % width)];
    return { ...field, values };
  });
}
