/** Draws surfaces on a canvas, and finds the element under the pointer. */

import {
  Box3,
  Box3Helper,
  BufferAttribute,
  BufferGeometry,
  Group,
  LineSegments,
  Mesh,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from 'three';
import type { Box } from '../../mesh/mesh';
import { type Angles, OrbitCamera } from './camera';
import { fieldColours, groupColours } from './colours';
import { faceMaterial, lineMaterial } from './shaders';
import type { Surface } from './surface';

/** A surface with what is to be shown at each of its vertices. */
export interface Painted {
  readonly surface: Surface;
  readonly positions: Float32Array;
  /** From 0 to 1. */
  readonly values: Float32Array;
  /** Positive where it is cut away. */
  readonly beyond: Float32Array;
}

export interface Drawing {
  readonly parts: readonly Painted[];
  readonly palette: 'field' | 'groups';
  readonly edges: boolean;
  /** What the view is to hold, and a box to draw. */
  readonly bounds: Box;
  readonly outline?: Box;
  readonly home: Angles;
  readonly selected?: number;
}

export interface Hit {
  readonly element: number;
  /** In the undeformed body. */
  readonly node: number;
}

function boxOf({ low, size }: Box): Box3 {
  return new Box3(new Vector3(...low), new Vector3(...low).add(new Vector3(...size)));
}

export class Stage {
  readonly orbit: OrbitCamera;
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly body = new Group();
  private readonly materials = {
    field: faceMaterial(fieldColours, true),
    groups: faceMaterial(groupColours, false),
    edges: lineMaterial([0.07, 0.11, 0.18, 0.26]),
    selection: lineMaterial([0, 0, 0, 1]),
    highlight: faceMaterial(['#ffffff'], true),
  };
  private readonly resizes = new ResizeObserver(() => this.requestRender());
  private faces = new Map<Mesh, Painted>();
  private pending: number = 0;

  /** `turned` gets the axes x, y and z as they lie on the screen. Throws without WebGL. */
  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly turned: (axes: readonly Vector3[]) => void,
  ) {
    this.renderer = new WebGLRenderer({
      canvas,
      antialias: true,
      alpha: true,
      preserveDrawingBuffer: true,
    });
    this.orbit = new OrbitCamera(canvas, () => this.requestRender());
    this.scene.add(this.body);
    this.resizes.observe(canvas);
  }

  draw({ parts, palette, edges, bounds, outline, home, selected }: Drawing): void {
    const { body, materials } = this;
    this.clear();
    for (const part of parts) {
      const { triangles, lines, element } = part.surface;
      const attributes = {
        position: new BufferAttribute(part.positions, 3),
        value: new BufferAttribute(part.values, 1),
        beyond: new BufferAttribute(part.beyond, 1),
      };
      const geometry = (index: number[]): BufferGeometry =>
        Object.assign(new BufferGeometry(), { attributes: { ...attributes } }).setIndex(
          new BufferAttribute(new Uint32Array(index), 1),
        );
      const faces = new Mesh(geometry(triangles), materials[palette]);
      this.faces.set(faces, part);
      body.add(faces);
      if (edges) body.add(new LineSegments(geometry(lines), materials.edges));
      if (selected === undefined) continue;
      const own = (index: number[]): BufferGeometry =>
        geometry(index.filter((v) => element[v] === selected));
      body.add(Object.assign(new Mesh(own(triangles), materials.highlight), { renderOrder: 1 }));
      body.add(new LineSegments(own(lines), materials.selection));
    }
    if (outline) body.add(new Box3Helper(boxOf(outline), 0x7d8896));

    const scale = 1 / (Math.hypot(...bounds.size) || 1);
    body.scale.setScalar(scale);
    body.position.copy(boxOf(bounds).getCenter(new Vector3()).multiplyScalar(-scale));
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map(
      (k) => new Vector3(...bounds.size.map((side, i) => side * scale * (((k >> i) & 1) - 0.5))),
    );
    this.orbit.frame(corners, home);
    this.requestRender();
  }

  /** At a place on the canvas, in pixels. */
  pick(x: number, y: number): Hit | undefined {
    const { clientWidth, clientHeight } = this.canvas;
    const caster = new Raycaster();
    const { camera } = this.orbit;
    caster.setFromCamera(
      new Vector2((2 * x) / clientWidth - 1, 1 - (2 * y) / clientHeight),
      camera,
    );
    caster.ray.origin.addScaledVector(caster.ray.direction, camera.near);
    for (const { object, face, barycoord } of caster.intersectObjects([...this.faces.keys()])) {
      const part = this.faces.get(object as Mesh);
      if (!part || !face || !barycoord) continue;
      const [vertices, weights] = [[face.a, face.b, face.c], barycoord.toArray()];
      if (vertices.reduce((sum, v, i) => sum + weights[i] * part.beyond[v], 0) > 0) continue;
      const nearest = vertices[weights.indexOf(Math.max(...weights))];
      const { element, share, from, to } = part.surface;
      return { element: element[nearest], node: (share[nearest] > 0.5 ? to : from)[nearest] };
    }
    return undefined;
  }

  dispose(): void {
    cancelAnimationFrame(this.pending);
    this.resizes.disconnect();
    this.clear();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private clear(): void {
    for (const child of this.body.children) (child as Mesh).geometry.dispose();
    this.body.clear();
    this.faces = new Map();
  }

  private requestRender(): void {
    this.pending ||= requestAnimationFrame(() => {
      this.pending = 0;
      const { canvas, renderer, orbit } = this;
      if (!canvas.clientWidth || !canvas.clientHeight) return;
      renderer.setDrawingBufferSize(canvas.clientWidth, canvas.clientHeight, devicePixelRatio);
      orbit.update();
      renderer.render(this.scene, orbit.camera);
      const axes = [0, 1, 2].map((i) => new Vector3().setComponent(i, 1));
      this.turned(axes.map((axis) => axis.transformDirection(orbit.camera.matrixWorldInverse)));
    });
  }
}
