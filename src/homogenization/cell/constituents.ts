import type { Body, Section } from '../../fe/body';
import type { Constituent } from '../../material/material';
import { addScaled, inverse, transposed } from '../../math/dense';
import { congruence, strainRotation } from '../../math/rotation';

/** The phases of a cell with their meshed fractions. */
export function constituentsOf(body: Body, volume: number): Constituent[] {
  return body.sections.map((section) => {
    const stiffness = (): Float64Array => section.material.properties().stiffness;
    return {
      name: section.name,
      material: section.material,
      fraction: body.volumeOf(section) / volume,
      meanStiffness: () => meanOverFrames(body, section, stiffness(), strainRotation),
      meanCompliance: () => meanOverFrames(body, section, inverse(stiffness(), 6), stressRotation),
    };
  });
}

/** A phase of pores. */
export function voidConstituent(name: string, fraction: number): Constituent {
  return {
    name,
    fraction,
    meanStiffness: () => new Float64Array(36),
    meanCompliance: () => new Float64Array(36).fill(Infinity),
  };
}

/** T⁻ᵀ, which turns stresses as T turns strains. */
function stressRotation(frame: Float64Array): Float64Array {
  return transposed(strainRotation(transposed(frame, 3)), 6);
}

function meanOverFrames(
  body: Body,
  section: Section,
  matrix: Float64Array,
  rotation: (frame: Float64Array) => Float64Array,
): Float64Array {
  const { frames } = section;
  if (!frames) return matrix;
  if (frames.length === 9) return congruence(matrix, rotation(frames), 6);

  const mean = new Float64Array(36);
  const total = body.volumeOf(section);
  let at = 0;
  for (const { elements, weights } of body.blocksOf(section)) {
    const points = weights.length / elements.length;
    for (let e = 0; e < elements.length; e++, at += 9) {
      const volume = weights.subarray(e * points, (e + 1) * points).reduce((a, b) => a + b);
      const turned = congruence(matrix, rotation(frames.subarray(at, at + 9)), 6);
      addScaled(mean, turned, volume / total, mean);
    }
  }
  return mean;
}
