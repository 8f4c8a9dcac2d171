/** The fields inside the cells of chosen integration points of a solid part. */

import { InputError } from '../../base/errors';
import { elementShapes } from '../../core/elements';
import type { Block } from '../../fe/body';
import type { BodySystem } from '../../fe/body-system';
import { nodesIn } from '../../fe/nodal';
import { shapeValuesOf } from '../../fe/shape-values';
import { PlaneStressPoints } from '../../fe/plane-stress';
import type { PointSet } from '../../fe/point-set';
import { writePvd } from '../../io/vtk/write';
import type { Step } from '../../material/material';
import { minus, norm, origin, plus, vectorAt } from '../../math/vector';
import { TracedPoints } from '../../parallel/traced-points';
import type { Output } from '../definition';

export interface LocalizedPoint {
  section: string;
  /** As the mesh file numbers it, and the integration point within it, from 1. */
  element: number;
  point: number;
  position: number[];
  /** A row for each increment, in the material's axes. */
  history: { time: number[]; strain: number[][]; stress: number[][] };
  /** The cell's fields, at the increments for which the part's are written. */
  fields: { time: number; file: string }[];
}

interface Choice {
  readonly block: Block;
  readonly index: number;
  readonly position: number[];
}

export class PointLocalizer {
  results: LocalizedPoint[];
  private readonly choices: Choice[];

  /** An element's number stands for all of its points, and a position for the nearest point. */
  constructor(
    private readonly system: BodySystem,
    wanted: 'all' | readonly (number | readonly number[])[],
  ) {
    const all =
      wanted.length > 0 ? system.body.blocks.flatMap((block) => this.pointsOf(block)) : [];
    this.choices =
      wanted === 'all'
        ? all
        : [...new Set(wanted.flatMap((entry, i) => this.choose(all, entry, i)))];
    this.results = this.choices.map((choice) => ({
      section: choice.block.section.name,
      element: this.labelOf(choice),
      point: (choice.index % elementShapes[choice.block.type].points) + 1,
      position: choice.position,
      history: { time: [], strain: [], stress: [] },
      fields: [],
    }));
    for (const block of system.body.blocks) this.placeTrace(block);
  }

  record({ time }: Step): void {
    this.choices.forEach((choice, i) => {
      const { history } = this.results[i];
      const { strain, stress } = this.valuesAt(choice);
      history.time.push(time);
      history.strain.push([...strain]);
      history.stress.push([...stress]);
    });
  }

  /** For an increment that has converged and is not yet committed. */
  async writeFields(step: Step, output: Output): Promise<void> {
    for (const [i, choice] of this.choices.entries()) {
      const { microstructure } = choice.block.section.material;
      if (!microstructure?.localFields) continue;
      const points = this.system.points[choice.block.index];
      const committed = await points.state('committed', choice.index, 1);
      const trial = await points.state('trial', choice.index, 1);
      const one = { count: 1, ...this.valuesAt(choice), committed, trial };

      const { element, point, history, fields } = this.results[i];
      const name = `element-${element}-point-${point}`;
      const file = `cells/${name}/${String(history.time.length).padStart(4, '0')}.vtu`;
      fields.push({ time: step.time, file });
      await output.writeFields(file, microstructure.localFields(step, one, 0), step.time);
      const frames = fields.map((frame) => ({ ...frame, file: frame.file.replace('cells/', '') }));
      await output.write(`cells/${name}.pvd`, writePvd(frames));
    }
  }

  private placeTrace(block: Block): void {
    const points = inMaterialAxes(this.system.points[block.index]);
    if (!(points instanceof TracedPoints) || !block.section.material.microstructure?.localFields)
      return;
    const all = this.pointsOf(block);
    const each = elementShapes[block.type].points;
    points.trace.elements = Int32Array.from(
      all,
      ({ index }) => block.elements[Math.floor(index / each)],
    );
    points.trace.positions = Float64Array.from(all.flatMap(({ position }) => position));
  }

  private valuesAt({ block, index }: Choice): { strain: Float64Array; stress: Float64Array } {
    const { size } = this.system.body.kinematics;
    const { strain, stress } = inMaterialAxes(this.system.points[block.index]);
    const [from, to] = [index * size, (index + 1) * size];
    return { strain: strain.slice(from, to), stress: stress.slice(from, to) };
  }

  private choose(all: readonly Choice[], entry: number | readonly number[], i: number): Choice[] {
    if (typeof entry !== 'number') {
      const distance = ({ position }: Choice): number => norm(minus(position, entry));
      return [all.reduce((best, choice) => (distance(choice) < distance(best) ? choice : best))];
    }
    const own = all.filter((choice) => this.labelOf(choice) === entry);
    if (own.length > 0) return own;
    throw new InputError(`${this.system.body.mesh.source} has no element ${entry}`, {
      path: ['localize', i],
      remedy: 'Give its number in the file, or a point [x, y, z]',
    });
  }

  private labelOf({ block, index }: Choice): number {
    const element = block.elements[Math.floor(index / elementShapes[block.type].points)];
    return this.system.body.mesh.elementLabels?.[element] ?? element + 1;
  }

  private pointsOf(block: Block): Choice[] {
    const { mesh, kernels } = this.system.body;
    const { nodes, points } = elementShapes[block.type];
    const { atPoints } = shapeValuesOf(kernels.core, block.type);
    const nodeOf = nodesIn(mesh, block);
    return Array.from(block.weights, (_, index) => {
      const [e, p] = [Math.floor(index / points), index % points];
      let position = origin;
      for (let a = 0; a < nodes; a++)
        position = plus(
          position,
          vectorAt(mesh.coordinates, nodeOf(e, a)),
          atPoints[a * points + p],
        );
      return { block, index, position: [...position] };
    });
  }
}

function inMaterialAxes(points: PointSet): PointSet {
  return points instanceof PlaneStressPoints ? points.inner : points;
}
