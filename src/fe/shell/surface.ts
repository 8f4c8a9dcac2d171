/** A surface mesh as shell elements, each in the axes of its material. */

import { InputError } from '../../base/errors';
import type { ElementType } from '../../core/elements';
import { dot } from '../../math/dense';
import { cross } from '../../math/rotation';
import { describeElement, elementCount, type Mesh, nodeCount } from '../../mesh/mesh';
import { placeFrame, type ShellElement } from './element';
import { type FacetShape, quadrilateral, triangle } from './shapes';

export interface ShellSection {
  readonly name: string;
  readonly elements: Int32Array;
  /** Axis 1 is this direction, or x, projected on the element and turned about its normal. */
  readonly direction?: readonly number[];
  /** In degrees. */
  readonly angle?: number;
}

const shapes: Partial<Record<ElementType, FacetShape>> = { tri3: triangle, quad4: quadrilateral };

/** A direction within 0.1° of the normal has no projection to speak of. */
const leastProjection = Math.sin(Math.PI / 1800);

export function shellElements(
  mesh: Mesh,
  sections: readonly ShellSection[],
  warn: (message: string) => void,
): ShellElement[] {
  const sectionOf = new Int32Array(elementCount(mesh));
  sections.forEach(({ elements }, i) => elements.forEach((e) => (sectionOf[e] = i)));
  const elements: ShellElement[] = [];
  const normalToX = sections.map((): number[] => []);
  for (const { type, nodes } of mesh.blocks) {
    const shape = shapes[type];
    if (!shape)
      throw new InputError(`a shell cannot have ${type} elements`, {
        file: mesh.source,
        remedy: 'Mesh its surface with triangles of 3 nodes or quadrilaterals of 4',
      });
    for (let at = 0; at < nodes.length; at += shape.nodes) {
      const index = elements.length;
      const section = sectionOf[index];
      const fail = (problem: string, remedy: string): InputError =>
        new InputError(problem, { file: mesh.source, place: describeElement(mesh, index), remedy });
      const element = elementAt(mesh, shape, nodes.subarray(at, at + shape.nodes), section);
      if (!isConvex(element))
        throw fail(
          'it is flat, folded or not convex',
          'Correct the order of its nodes, or mesh that region again',
        );

      const { direction, angle = 0 } = sections[section];
      let bearing = bearingOf(direction ?? [1, 0, 0], element.frame);
      if (bearing === undefined) {
        if (direction)
          throw fail(
            "the first of its section's axes is normal to it",
            'Give axes that lie along the surface',
          );
        normalToX[section].push(index);
        bearing = bearingOf([0, 0, 1], element.frame) ?? 0;
      }
      bearing += (angle * Math.PI) / 180;
      const heading = [Math.cos(bearing), Math.sin(bearing)] as const;
      placeFrame(shape, element.offsets, heading, element.frame, element.local);
      elements.push({ ...element, heading });
    }
  }
  normalToX.forEach((found, i) => {
    if (found.length > 0 && found.length < sections[i].elements.length)
      warn(
        `In "${sections[i].name}" of ${mesh.source}, the material's axis 1 follows x, but z where the surface is normal to x, as at ${describeElement(mesh, found[0])}. If its direction matters, give the section "axes".`,
      );
  });
  checkNormals(mesh, elements, warn);
  return elements;
}

function elementAt(
  { coordinates: x }: Mesh,
  shape: FacetShape,
  nodes: Int32Array,
  section: number,
): ShellElement {
  const size = 6 * shape.nodes;
  const centre = [0, 1, 2].map(
    (i) => nodes.reduce((sum, node) => sum + x[3 * node + i], 0) / shape.nodes,
  );
  const offsets = new Float64Array(3 * shape.nodes).map(
    (_, at) => x[3 * nodes[Math.floor(at / 3)] + (at % 3)] - centre[at % 3],
  );
  const [frame, local, heading] = [new Float64Array(9), offsets.slice(), [1, 0] as const];
  placeFrame(shape, offsets, heading, frame, local);
  const stiffness = new Float64Array(size * size);
  const thermal = new Float64Array(size);
  const internal = new Float64Array(shape.internal * (size + 1));
  return {
    shape,
    nodes,
    section,
    offsets,
    local,
    frame,
    heading,
    thickness: 0,
    stiffness,
    thermal,
    internal,
  };
}

/** A straight corner is allowed in a quadrilateral, but not an edge of no length. */
function isConvex({ local, nodes }: ShellElement): boolean {
  const edges = Array.from(nodes, (_, a) =>
    [0, 1, 2].map((i) => local[3 * ((a + 1) % nodes.length) + i] - local[3 * a + i]),
  );
  return edges.every((edge, a) => {
    const next = edges[(a + 1) % edges.length];
    const sine = cross(edge, next)[2] / (Math.hypot(...edge) * Math.hypot(...next));
    return sine > (nodes.length === 3 ? 1e-10 : -1e-10);
  });
}

/** The angle of a direction's projection from axis 1 of a frame, if it has one. */
function bearingOf(direction: readonly number[], frame: Float64Array): number | undefined {
  const [along, across] = [0, 3].map((at) =>
    dot(frame.subarray(at, at + 3), Float64Array.from(direction)),
  );
  const projects = Math.hypot(along, across) > leastProjection * Math.hypot(...direction);
  return projects ? Math.atan2(across, along) : undefined;
}

/** Two elements with the same top side run along their common edge in opposite senses. */
function checkNormals(
  mesh: Mesh,
  elements: readonly ShellElement[],
  warn: (message: string) => void,
): void {
  const count = nodeCount(mesh);
  const users = new Map<number, { element: number; forward: boolean }[]>();
  elements.forEach(({ nodes }, element) =>
    nodes.forEach((from, a) => {
      const to = nodes[(a + 1) % nodes.length];
      const key = Math.min(from, to) * count + Math.max(from, to);
      users.set(key, [...(users.get(key) ?? []), { element, forward: from < to }]);
    }),
  );
  const clash = [...users.values()].find(
    (pair) => pair.length === 2 && pair[0].forward === pair[1].forward,
  );
  if (!clash) return;
  const [first, second] = clash.map(({ element }) => describeElement(mesh, element));
  warn(
    `In ${mesh.source}, ${first} and its neighbour ${second} have opposite normals, so the plate lies upside down in one of them, and a pressure acts the other way. Orient the surface in the mesher.`,
  );
}
