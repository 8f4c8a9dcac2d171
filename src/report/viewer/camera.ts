/** A parallel view that turns about the z axis, by pointer and by keyboard. */

import { OrthographicCamera, Vector3 } from 'three';

export interface Angles {
  readonly azimuth: number;
  readonly elevation: number;
}

export const views = {
  oblique: { azimuth: 0.62, elevation: 0.48 },
  /** For a long part, whose x runs to the right. */
  front: { azimuth: -1.2, elevation: 0.72 },
  top: { azimuth: -Math.PI / 2, elevation: Math.PI / 2 },
} as const;

const arrows: Partial<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-20, 0],
  ArrowRight: [20, 0],
  ArrowUp: [0, -20],
  ArrowDown: [0, 20],
};

/** It looks at a body whose centre is the origin, and whose size is about 1. */
export class OrbitCamera {
  readonly camera = new OrthographicCamera(-1, 1, 1, -1, -50, 50);
  private angles: Angles = views.oblique;
  private home: Angles = views.oblique;
  private zoom: number = 1;
  private shift: [number, number] = [0, 0];
  private corners: readonly Vector3[] = [];
  /** The length that a pixel shows. */
  private pixel: number = 0;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly changed: () => void,
  ) {
    canvas.addEventListener('pointerdown', ({ pointerId }) => canvas.setPointerCapture(pointerId));
    canvas.addEventListener('pointermove', (event) => {
      if (event.buttons)
        this.drag(event.movementX, event.movementY, event.shiftKey || event.buttons > 1);
    });
    canvas.addEventListener('contextmenu', (event) => event.preventDefault());
    canvas.addEventListener('keydown', (event) => this.press(event));
    const onWheel = (event: WheelEvent): void => {
      // Until the view is chosen, the wheel scrolls the page.
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      this.magnify(Math.exp(-event.deltaY / 600));
    };
    canvas.addEventListener('wheel', onWheel, { passive: false });
  }

  /** The corners of the box that the home view is to hold. */
  frame(corners: readonly Vector3[], home: Angles): void {
    this.corners = corners;
    if (home !== this.home) this.angles = this.home = home;
  }

  reset(): void {
    [this.angles, this.zoom, this.shift] = [this.home, 1, [0, 0]];
    this.changed();
  }

  update(): void {
    const { camera, shift } = this;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.aim(this.home);
    const seen = this.corners.map((corner) =>
      corner.clone().applyMatrix4(camera.matrixWorldInverse),
    );
    const fit = Math.max(
      1e-9,
      ...seen.flatMap(({ x, y }) => [Math.abs(x) / width, Math.abs(y) / height]),
    );
    this.pixel = (2.3 * fit) / this.zoom;
    const [halfWidth, halfHeight] = [(this.pixel * width) / 2, (this.pixel * height) / 2];
    [camera.left, camera.right] = [shift[0] - halfWidth, shift[0] + halfWidth];
    [camera.bottom, camera.top] = [shift[1] - halfHeight, shift[1] + halfHeight];
    camera.updateProjectionMatrix();
    this.aim(this.angles);
  }

  private aim({ azimuth, elevation }: Angles): void {
    const [c, s] = [Math.cos(elevation), Math.sin(elevation)];
    this.camera.position.set(c * Math.cos(azimuth), c * Math.sin(azimuth), s).multiplyScalar(1e-3);
    this.camera.up.set(-s * Math.cos(azimuth), -s * Math.sin(azimuth), c);
    this.camera.lookAt(new Vector3());
    this.camera.updateMatrixWorld();
  }

  private drag(dx: number, dy: number, pans: boolean): void {
    const { azimuth, elevation } = this.angles;
    const tilt = Math.min(Math.PI / 2, Math.max(-Math.PI / 2, elevation + dy / 130));
    if (pans) this.shift = [this.shift[0] - dx * this.pixel, this.shift[1] + dy * this.pixel];
    else this.angles = { azimuth: azimuth - dx / 130, elevation: tilt };
    this.changed();
  }

  private magnify(factor: number): void {
    this.zoom = Math.min(200, Math.max(0.2, this.zoom * factor));
    this.changed();
  }

  private press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = arrows[event.key];
    if (arrow) this.drag(...arrow, event.shiftKey);
    else if (['+', '=', '-'].includes(event.key)) this.magnify(event.key === '-' ? 0.8 : 1.25);
    else if (event.key === 'Home') this.reset();
    else return;
    event.preventDefault();
  }
}
