import { InputError } from '../base/errors';
import type { Core } from '../core/core';
import { elementShapes, type ElementType } from '../core/elements';
import { type Constraints, type Dyads, Kernels, type Term } from '../core/kernels';
import { type SparseMatrix, SymbolicFactor } from '../core/sparse';
import type { VoxelGrid } from '../core/voxels';
import { Frames } from '../material/frames';
import { type Kinematics, widthOf } from '../material/kinematics';
import type { Material } from '../material/material';
import { sum } from '../math/dense';
import {
  describeElement,
  describeNode,
  type ElementBlock,
  elementsIn,
  type Mesh,
  nodeCount,
} from '../mesh/mesh';
import { inLocalOrder } from '../mesh/locality';
import { type Formulation, usesBBar } from './formulation';
import type { SolverChoice } from './linear-solver';
import { MeanGradient } from './mean-gradient';

/** Elements of one material: a phase of a cell, or a section of a part. */
export interface Section {
  readonly name: string;
  readonly elements: Int32Array;
  readonly material: Material;
  readonly formulation: Formulation;
  /** The material's axes (3×3): once for all elements, or for each of them. */
  readonly frames?: Float64Array;
}

/** The elements of one type in one section. */
export interface Block {
  readonly index: number;
  readonly section: Section;
  readonly type: ElementType;
  readonly elements: Int32Array;
  readonly bBar: boolean;
  /** The volume of each point, as [element][point]. */
  readonly weights: Float64Array;
  readonly frames?: Frames;
}

export interface BodyDefinition {
  readonly mesh: Mesh;
  readonly kinematics: Kinematics;
  readonly sections: readonly Section[];
  readonly constraints: Constraints;
  readonly solver?: SolverChoice;
  /** Asks for the matrix-free solver: the mesh is these voxels, or some of them, and periodic. */
  readonly grid?: VoxelGrid;
  /** Unknowns that belong to no node, such as a cell's average strain. Terms count them from 0. */
  readonly macro?: {
    readonly count: number;
    readonly terms: readonly Term[];
    /** Makes them the mean gradient of the whole field; see `MeanGradient`. */
    readonly meanGradient?: Float64Array;
  };
}

/**
 * A discretized cell or part, without any state. Values at points go in and out in the axes of
 * their material; the body turns them.
 */
export class Body {
  readonly mesh: Mesh;
  readonly kinematics: Kinematics;
  readonly sections: readonly Section[];
  readonly kernels: Kernels;
  readonly blocks: Block[] = [];
  readonly meanGradient?: MeanGradient;
  readonly solver: SolverChoice;
  readonly grid?: VoxelGrid;
  private readonly constraints: Constraints;
  private symbolicFactor: SymbolicFactor | undefined;
  private scratchSpace: Float64Array = new Float64Array(0);

  constructor(core: Core, definition: BodyDefinition) {
    ({
      mesh: this.mesh,
      kinematics: this.kinematics,
      sections: this.sections,
      constraints: this.constraints,
    } = definition);
    this.solver = definition.solver ?? 'auto';
    this.grid = definition.grid;
    const components = this.kinematics.fields.reduce((n, field) => n + widthOf(field), 0);
    const { count = 0, terms = [], meanGradient } = definition.macro ?? {};
    const macroTerms = terms.map((term) => ({ ...term, unknown: components + term.unknown }));
    core.requireMemory(this.grid ? 0 : geometryBytes(this.mesh), `the mesh of ${this.mesh.source}`);
    this.kernels = new Kernels(core, components, count, this.constraints);
    const plainTerms = this.kinematics.terms(this.mesh.dimension, false);
    this.meanGradient =
      meanGradient && new MeanGradient(this.kernels, meanGradient, plainTerms, terms);

    for (const section of this.sections) {
      let first = 0;
      for (const source of this.mesh.blocks) {
        this.addBlock(section, source, first, macroTerms);
        first += elementsIn(source);
      }
    }
  }

  /** Found once, for all matrices of this body. */
  symbolic(matrix: SparseMatrix): SymbolicFactor {
    return (this.symbolicFactor ??= new SymbolicFactor(matrix));
  }

  blocksOf(section: Section): Block[] {
    return this.blocks.filter((block) => block.section === section);
  }

  volumeOf(section: Section): number {
    return this.blocksOf(section).reduce((volume, block) => volume + sum(block.weights), 0);
  }

  strain(block: Block, unknowns: Float64Array, out: Float64Array): void {
    this.kernels.strain(block.index, this.meanGradient?.toCore(unknowns) ?? unknowns, out);
    block.frames?.strainToMaterial(out);
  }

  addForce(block: Block, stress: Float64Array, force: Float64Array, squares: Float64Array): void {
    const global = block.frames?.stressToGlobal(stress, this.scratch(stress.length)) ?? stress;
    const add = (): void => this.kernels.addForce(block.index, global, force, squares);
    if (this.meanGradient) this.meanGradient.fromCore(force, add);
    else add();
  }

  /** The forces that a matrix of this body gives for some unknowns. */
  multiply(matrix: SparseMatrix, unknowns: Float64Array, out: Float64Array): void {
    const mean = this.meanGradient;
    if (mean) mean.fromCore(out.fill(0), () => matrix.multiply(mean.toCore(unknowns), out));
    else matrix.multiply(unknowns, out);
  }

  /** `tangent` holds D for each point, or once for all. */
  addStiffness(
    block: Block,
    tangent: Float64Array,
    symmetric: boolean,
    matrix: SparseMatrix,
    dyads?: Dyads,
  ): void {
    const { index, frames, weights } = block;
    const size = weights.length * this.kinematics.size;
    const turned = (values: Float64Array): Float64Array => {
      const out = frames ? new Float64Array(values.length) : values;
      for (let at = 0; frames && at < values.length; at += size)
        frames.stressToGlobal(values.subarray(at, at + size), out.subarray(at, at + size));
      return out;
    };
    const global = dyads && { left: turned(dyads.left), right: turned(dyads.right) };
    this.kernels.addStiffness(index, this.globalTangent(block, tangent), symmetric, matrix, global);
  }

  /** A block's tangent in global axes, in an array that the body's next call may overwrite. */
  globalTangent({ frames, weights }: Block, tangent: Float64Array): Float64Array {
    if (!frames) return tangent;
    const size = frames.count > 1 ? weights.length * this.kinematics.size ** 2 : tangent.length;
    return frames.tangentToGlobal(tangent, this.scratch(size));
  }

  /** The values at the mesh nodes, as [node][component]. */
  nodalValues(unknowns: Float64Array): Float64Array {
    const values = new Float64Array(nodeCount(this.mesh) * this.kernels.components);
    this.kernels.expand(unknowns, values);
    this.meanGradient?.removeFrom(values, unknowns, this.mesh.coordinates);
    return values;
  }

  /** For each mesh node, the master that it simply equals, or -1. */
  soleMasters(): Int32Array {
    const { start, master, weight } = this.constraints;
    const mixes = weight.length !== master.length;
    return start.slice(1).map((end, node) => {
      const term = start[node];
      return end === term + 1 && (mixes || weight[term] === 1) ? master[term] : -1;
    });
  }

  /** A node that moves with an unknown, for messages. */
  describeUnknown(unknown: number): string {
    const { start, master } = this.constraints;
    const term = master.indexOf(Math.floor(unknown / this.kernels.components));
    return describeNode(this.mesh, Math.max(0, start.findIndex((first) => first > term) - 1));
  }

  /** Adds the elements that a section has in one block of the mesh, which starts at `first`. */
  private addBlock(
    section: Section,
    source: ElementBlock,
    first: number,
    macroTerms: readonly Term[],
  ): void {
    const { mesh, kinematics } = this;
    const { type } = source;
    const shape = elementShapes[type];
    const begin = countBelow(section.elements, first);
    const end = countBelow(section.elements, first + elementsIn(source));
    if (begin === end) return;
    const given = section.elements.subarray(begin, end);
    // It pays for cells, which are swept many times. Frames by element fix the order.
    const isScattered =
      macroTerms.length > 0 && type.startsWith('tet') && !((section.frames?.length ?? 0) > 9);
    const elements = isScattered ? inLocalOrder(given, source, first, mesh.coordinates) : given;
    const nodes = new Int32Array(elements.length * shape.nodes);
    for (let e = 0, at = 0; e < elements.length; e++)
      for (let a = 0; a < shape.nodes; a++)
        nodes[at++] = source.nodes[(elements[e] - first) * shape.nodes + a];

    const bBar = usesBBar(section.formulation, section.material.incompressibility, type);
    const terms = [...kinematics.terms(mesh.dimension, bBar), ...macroTerms];
    const inverted = this.kernels.addBlock(type, nodes, mesh.coordinates, kinematics.size, terms);
    if (inverted >= 0)
      throw new InputError('it is inverted or flat (its Jacobian is not positive)', {
        file: mesh.source,
        place: describeElement(mesh, elements[inverted]),
        remedy: 'Correct the order of its nodes, or mesh that region again',
      });

    const index = this.blocks.length;
    const weights = new Float64Array(elements.length * shape.points);
    this.kernels.weights(index, weights);
    const own =
      section.frames?.length === 9 ? section.frames : section.frames?.subarray(9 * begin, 9 * end);
    const frames = own && new Frames(kinematics, own);
    this.blocks.push({ index, section, type, elements, bBar, weights, frames });
  }

  private scratch(size: number): Float64Array {
    if (this.scratchSpace.length < size) this.scratchSpace = new Float64Array(size);
    return this.scratchSpace.subarray(0, size);
  }
}

function countBelow(ascending: Int32Array, limit: number): number {
  const index = ascending.findIndex((value) => value >= limit);
  return index < 0 ? ascending.length : index;
}

/** What the core keeps of the elements: gradients at their points, and places in the matrix. */
function geometryBytes(mesh: Mesh): number {
  return mesh.blocks.reduce((bytes, block) => {
    const { nodes, points, dimension } = elementShapes[block.type];
    return bytes + block.nodes.length * (8 * points * dimension + 4 * nodes);
  }, 0);
}
