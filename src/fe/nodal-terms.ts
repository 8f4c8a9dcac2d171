/** Forces on a body's nodes that come from no material point, and depend on the unknowns. */

import type { NodalMatrix } from '../core/kernels';
import type { Step } from '../material/material';
import { cross } from '../math/rotation';
import { norm, plus, vectorAt } from '../math/vector';
import { pointsOfFacet, tangentsAt } from '../mesh/facet-geometry';
import { nodeCount } from '../mesh/mesh';
import type { Facet } from '../mesh/topology';
import type { Body } from './body';
import { nodalSprings } from './body-stability';
import { nodesIn } from './nodal';
import { elementShapes } from '../core/elements';

/** Arrays are [mesh node][component]. Its forces count as internal ones. */
export interface NodalTerm {
  addForces(step: Step, values: Float64Array, forces: Float64Array): void;
  /** At the last call of `addForces`. */
  readonly stiffness: NodalMatrix;
}

/** Zero blocks for all pairs of nodes in each facet. */
function facetMatrix(facets: readonly Facet[], components: number): NodalMatrix {
  const pairs = Int32Array.from(
    facets.flatMap(({ nodes }) => nodes.flatMap((a) => nodes.flatMap((b) => [a, b]))),
  );
  return { pairs, blocks: new Float64Array((pairs.length / 2) * components ** 2) };
}

/** The heat h (T − ambient) leaves through a surface. The temperature is a node's last component. */
export class Convection implements NodalTerm {
  readonly stiffness: NodalMatrix;
  private readonly width: number;

  constructor(
    { mesh, kernels }: Body,
    facets: readonly Facet[],
    h: number,
    private readonly ambient: number,
  ) {
    const size = (this.width = kernels.components) ** 2;
    const { blocks } = (this.stiffness = facetMatrix(facets, this.width));
    let first = 0;
    for (const facet of facets) {
      const x = facet.nodes.map((node) => vectorAt(mesh.coordinates, node));
      for (const point of pointsOfFacet(facet)) {
        const film = h * point.weight * norm(cross(...tangentsAt(facet, x, point)));
        let pair = first;
        for (const a of point.N) for (const b of point.N) blocks[size * ++pair - 1] += film * a * b;
      }
      first += x.length ** 2;
    }
  }

  addForces(_step: Step, values: Float64Array, forces: Float64Array): void {
    const { width, ambient } = this;
    const { pairs, blocks } = this.stiffness;
    for (let pair = 0; 2 * pair < pairs.length; pair++) {
      const excess = values[width * (pairs[2 * pair + 1] + 1) - 1] - ambient;
      forces[width * (pairs[2 * pair] + 1) - 1] += blocks[width * width * (pair + 1) - 1] * excess;
    }
  }
}

/** A pressure on the deformed surface. */
export class FollowerPressure implements NodalTerm {
  readonly stiffness: NodalMatrix;
  /** On each facet. */
  readonly pressures: Float64Array;

  constructor(
    private readonly body: Body,
    private readonly facets: readonly Facet[],
  ) {
    this.stiffness = facetMatrix(facets, 3);
    this.pressures = new Float64Array(facets.length);
  }

  addForces(_step: Step, values: Float64Array, forces: Float64Array): void {
    const { coordinates } = this.body.mesh;
    const blocks = this.stiffness.blocks.fill(0);
    let first = 0;
    this.facets.forEach((facet, f) => {
      const { nodes } = facet;
      const x = nodes.map((node) => plus(vectorAt(coordinates, node), vectorAt(values, node)));
      for (const point of pointsOfFacet(facet)) {
        const [s, t] = tangentsAt(facet, x, point);
        const normal = cross(s, t);
        for (let a = 0, at = first; a < nodes.length; a++) {
          const load = this.pressures[f] * point.weight * point.N[a];
          for (let i = 0; i < 3; i++) forces[3 * nodes[a] + i] += load * normal[i];
          // d(s × t) = (dN/dt s − dN/ds t) × dx
          for (let b = 0; b < nodes.length; b++, at += 9)
            for (let i = 0; i < 3; i++) {
              const turn = load * (point.across[b] * s[i] - point.along[b] * t[i]);
              blocks[at + 3 * ((i + 2) % 3) + ((i + 1) % 3)] += turn;
              blocks[at + 3 * ((i + 1) % 3) + ((i + 2) % 3)] -= turn;
            }
        }
      }
      first += 9 * nodes.length ** 2;
    });
  }
}

/** A dashpot from each node to the ground, as strong as its share of the volume. */
export class Stabilization implements NodalTerm {
  stiffness: NodalMatrix;
  /** The force per volume and velocity, as the one entry of an array that a checkpoint can hold. */
  readonly viscosity: Float64Array;
  /** The nodal values at the start of the step. */
  readonly origin: Float64Array;
  private readonly volumes: Float64Array;
  private rate: number = 0;

  constructor(
    private readonly body: Body,
    viscosity: number,
  ) {
    this.viscosity = Float64Array.of(viscosity);
    this.volumes = new Float64Array(nodeCount(body.mesh));
    this.origin = new Float64Array(this.volumes.length * body.kernels.components);
    this.stiffness = nodalSprings(body, this.volumes);
    // In equal shares, since those of a quadratic element's shape functions are partly negative.
    for (const block of body.blocks) {
      const { nodes, points } = elementShapes[block.type];
      const nodeOf = nodesIn(body.mesh, block);
      block.weights.forEach((weight, p) => {
        for (let a = 0; a < nodes; a++)
          this.volumes[nodeOf(Math.floor(p / points), a)] += weight / nodes;
      });
    }
  }

  addForces({ dt }: Step, values: Float64Array, forces: Float64Array): void {
    const { volumes, origin } = this;
    const rate = this.viscosity[0] / dt;
    if (rate !== this.rate)
      this.stiffness = nodalSprings(
        this.body,
        volumes.map((volume) => rate * volume),
      );
    this.rate = rate;
    this.forEachDisplacement(
      (at, volume) => (forces[at] += rate * volume * (values[at] - origin[at])),
    );
  }

  /** The energy that a unit viscosity would absorb in a step. */
  unitEnergy({ dt }: Step, values: Float64Array): number {
    let energy = 0;
    this.forEachDisplacement(
      (at, volume) => (energy += (volume * (values[at] - this.origin[at]) ** 2) / dt),
    );
    return energy;
  }

  private forEachDisplacement(visit: (at: number, volume: number) => void): void {
    const { components } = this.body.kernels;
    this.volumes.forEach((volume, node) => {
      for (let i = 0; i < 3; i++) visit(components * node + i, volume);
    });
  }
}
