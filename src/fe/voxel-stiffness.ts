import type { Condensation } from '../core/iterative';
import { type VoxelGrid, VoxelSolver } from '../core/voxels';
import { boundingBox } from '../mesh/mesh';
import type { Body } from './body';
import type { Accuracy, Stiffness, Tangents } from './stiffness';

/** Single precision sets a floor to the tolerances. Newton's method makes up for it. */
const finest = 1e-5;

/** Whether the masters are nodes of the grid, one each. Voxels that meet only at a face's edge may not be tied. */
export function fitsGrid(body: Body, grid: VoxelGrid): boolean {
  const masters = body.soleMasters();
  const owner = new Int32Array(grid.shape[0] * grid.shape[1] * grid.shape[2]).fill(-1);
  const fits = (place: number, node: number): boolean => {
    if (owner[place] < 0) owner[place] = masters[node];
    return masters[node] >= 0 && owner[place] === masters[node];
  };
  return body.mesh.dimension === 3 && gridPlaces(body.mesh.coordinates, grid).every(fits);
}

/** The stiffness of a periodic cell of hex8 voxels, applied from the tangents without a matrix. */
export class VoxelStiffness implements Stiffness {
  private readonly solver: VoxelSolver;
  /** The grid's node of each master, and the voxels of each block. */
  private readonly places: Int32Array;
  private readonly voxels: Int32Array[];
  private readonly modulus: number;

  constructor(
    private readonly body: Body,
    grid: VoxelGrid,
    constant: Tangents,
    private readonly symmetric: boolean,
  ) {
    const { mesh, kernels, blocks, sections } = body;
    this.solver = new VoxelSolver(kernels.core, grid, 3, 'atPoints');
    this.modulus = Math.max(...sections.map(({ material }) => material.properties().stiffness[0]));

    const placeOf = gridPlaces(mesh.coordinates, grid);
    this.places = new Int32Array(kernels.nodalSize / 3);
    body.soleMasters().forEach((master, node) => (this.places[master] = placeOf[node]));
    const { nodes } = mesh.blocks[0];
    this.voxels = blocks.map(({ elements }) => elements.map((e) => placeOf[nodes[8 * e]]));
    this.update(constant);
  }

  get method(): Stiffness['method'] {
    return { name: 'voxel', iterations: this.solver.iterations };
  }

  update(tangents: Tangents): void {
    for (const block of this.body.blocks) {
      const tangent = tangents(block);
      const voxels = this.voxels[block.index];
      if (tangent)
        this.solver.setTangents(
          voxels,
          this.body.globalTangent(block, tangent),
          this.modulus,
          block.bBar,
        );
    }
  }

  condense(_fixed: Uint8Array, wanted: Condensation, accuracy: Accuracy): void {
    const { solver, modulus } = this;
    const { size, nodalSize } = this.body.kernels;
    const { length } = solver;
    const vectorsOf = (all: Float64Array): Float64Array[] =>
      Array.from({ length: all.length / size }, (_, i) => all.subarray(i * size, (i + 1) * size));
    const tolerances = {
      modes: Math.max(accuracy.modes, finest),
      loads: Math.max(accuracy.loads, finest),
    };

    const modes = vectorsOf(wanted.modes);
    const onGrid = modes.map((mode) => this.toGrid(mode, 1 / length));
    // Only the first load is solved along with the modes.
    const loads = vectorsOf(wanted.loads);
    for (let i = 0; i < Math.max(1, loads.length); i++) {
      const load = loads.at(i);
      const unit = load?.reduce((most, force) => Math.max(most, Math.abs(force)), 0) || 1;
      const own = load && {
        force: this.toGrid(load, 1 / unit),
        solution: new Float32Array(solver.size),
      };
      if (load && own) balance(own.force, load, unit, this.places[0], nodalSize);
      const found = solver.condense(
        { modes: i ? [] : onGrid, load: own },
        tolerances,
        this.symmetric,
      );
      if (i === 0 && modes.length > 0)
        wanted.schurComplement.set(found.schurComplement.map((x) => x * modulus * length ** 3));
      if (!load || !own) break;
      this.fromGrid(own.solution, unit / (modulus * length), load);
      found.loads.forEach((value, m) => (load[nodalSize + m] += value * unit * length));
    }
    modes.forEach((mode, m) => {
      this.fromGrid(onGrid[m], length, mode);
      mode.fill(0, nodalSize)[nodalSize + m] = 1;
    });
  }

  private toGrid(vector: Float64Array, factor: number): Float32Array {
    const { places } = this;
    const values = new Float32Array(this.solver.size);
    for (let master = 0; master < places.length; master++)
      for (let i = 0; i < 3; i++) values[3 * places[master] + i] = factor * vector[3 * master + i];
    return values;
  }

  /** Shifts the field so that it is zero at the first master, which the body holds. */
  private fromGrid(values: Float32Array, factor: number, vector: Float64Array): void {
    const { places } = this;
    for (let master = 0; master < places.length; master++)
      for (let i = 0; i < 3; i++)
        vector[3 * master + i] =
          factor * (values[3 * places[master] + i] - values[3 * places[0] + i]);
  }
}

/** The grid holds no node, so the held one gets the force that balances the others. */
function balance(
  force: Float32Array,
  load: Float64Array,
  unit: number,
  held: number,
  nodalSize: number,
): void {
  for (let i = 0; i < 3; i++) {
    let sum = 0;
    for (let at = 3 + i; at < nodalSize; at += 3) sum += load[at];
    force[3 * held + i] = -sum / unit;
  }
}

/** The grid's node at each mesh node. Where the grid starts does not matter, since it repeats. */
export function gridPlaces(x: Float64Array, { shape, spacing }: VoxelGrid): Int32Array {
  const { low } = boundingBox(x);
  return new Int32Array(x.length / 3).map((_, node) => {
    let place = 0;
    for (let axis = 2; axis >= 0; axis--) {
      const index = Math.round((x[3 * node + axis] - low[axis]) / spacing[axis]);
      place = place * shape[axis] + (index % shape[axis]);
    }
    return place;
  });
}
