import type { NodalMatrix } from '../core/kernels';
import { boundingBox, elementCount, nodeCount } from '../mesh/mesh';
import type { Body } from './body';
import type { Stability } from './system';

/** Springs of the given stiffness on the displacements of each node. */
export function nodalSprings({ kernels }: Body, stiffness: Float64Array): NodalMatrix {
  const c = kernels.components;
  const blocks = new Float64Array(c * c * stiffness.length);
  stiffness.forEach((value, node) => {
    for (let i = 0; i < 3; i++) blocks[c * c * node + (c + 1) * i] = value;
  });
  return { pairs: new Int32Array(2 * stiffness.length).map((_, at) => at >> 1), blocks };
}

/** The damping of a body at finite strain. `isDefinite` assembles anew if the springs have changed. */
export class BodyStability implements Stability {
  readonly slightDamping: number;
  readonly reach: number;
  springs: NodalMatrix | undefined;
  private damping: number = 0;

  constructor(
    private readonly body: Body,
    private readonly isDefinite: (fixed: Uint8Array, hasChanged: boolean) => boolean,
    readonly buckled: Stability['buckled'],
  ) {
    const { mesh, sections } = body;
    const volume = sections.reduce((total, section) => total + body.volumeOf(section), 0);
    const element = (volume / elementCount(mesh)) ** (1 / mesh.dimension);
    const shear = Math.min(...sections.map(({ material }) => material.properties().stiffness[21]));
    this.slightDamping = 1e-8 * shear * element ** (mesh.dimension - 2);
    this.reach = 0.01 * Math.max(...boundingBox(mesh.coordinates).size);
  }

  holdsWith(damping: number, fixed: Uint8Array): boolean {
    const hasChanged = damping !== this.damping;
    const nodes = nodeCount(this.body.mesh);
    this.damping = damping;
    this.springs =
      damping > 0 ? nodalSprings(this.body, new Float64Array(nodes).fill(damping)) : undefined;
    return this.isDefinite(fixed, hasChanged);
  }
}
