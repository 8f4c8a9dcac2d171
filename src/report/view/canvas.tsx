/** The canvas of a viewer, with its axes and its colour bar. */

import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { fieldColours } from '../viewer/colours';
import { type Drawing, type Hit, Stage } from '../viewer/stage';
import { formatNumber } from './format';

const axisColours = ['#c8385a', '#1b9e8a', '#1f5fbf'];

function Triad({ axes }: { axes: readonly { x: number; y: number }[] }): JSX.Element {
  return (
    <svg class="triad" viewBox="-40 -40 80 80" aria-hidden="true">
      {axes.map(
        ({ x, y }, i) =>
          Math.hypot(x, y) > 0.05 && (
            <g stroke={axisColours[i]} fill={axisColours[i]}>
              <line x2={24 * x} y2={-24 * y} stroke-width={1.6} />
              <text
                x={(24 + 9 / Math.hypot(x, y)) * x}
                y={4 - (24 + 9 / Math.hypot(x, y)) * y}
                stroke="none"
                text-anchor="middle"
              >
                {'xyz'[i]}
              </text>
            </g>
          ),
      )}
    </svg>
  );
}

export function ColourBar({
  label,
  range: [low, high],
}: {
  label: string;
  range: readonly [number, number];
}): JSX.Element {
  const isFlat = high - low <= 1e-6 * Math.max(-low, high);
  const digits = Math.min(
    7,
    3 + Math.max(0, Math.ceil(Math.log10(Math.max(-low, high) / (high - low)))),
  );
  const ticks = isFlat
    ? [high]
    : [1, 0.75, 0.5, 0.25, 0].map((share) => low + share * (high - low));
  const colours = isFlat
    ? [0, 1].map(() => fieldColours[high ? fieldColours.length >> 1 : 0])
    : fieldColours;
  return (
    <div
      class="colour-bar"
      role="img"
      aria-label={`${label} from ${formatNumber(low)} to ${formatNumber(high)}`}
    >
      <b>{label}</b>
      <div>
        <ol>
          {ticks.map((tick) => (
            <li>{formatNumber(tick, isFlat ? 5 : digits)}</li>
          ))}
        </ol>
        <i style={{ background: `linear-gradient(to top, ${colours.join()})` }} />
      </div>
    </div>
  );
}

interface Props {
  readonly label: string;
  readonly drawing: Drawing;
  readonly onPick?: (hit: Hit | undefined) => void;
  /** Stands beside the picture. */
  readonly side?: ComponentChildren;
  readonly children?: ComponentChildren;
}

export function Canvas({ label, drawing, onPick, side, children }: Props): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const pressed = useRef([0, 0]);
  const [stage, setStage] = useState<Stage | 'failed'>();
  const [axes, setAxes] = useState<readonly { x: number; y: number }[]>([]);
  useEffect(() => {
    try {
      const own = new Stage(canvas.current as HTMLCanvasElement, setAxes);
      setStage(own);
      return (): void => own.dispose();
    } catch {
      setStage('failed');
      return undefined;
    }
  }, []);
  const ready = stage === 'failed' ? undefined : stage;
  useEffect(() => ready?.draw(drawing), [ready, drawing]);

  return (
    <div class="stage">
      <div class="picture">
        <canvas
          ref={canvas}
          tabIndex={0}
          role="application"
          data-drawn={axes.length > 0}
          aria-label={`${label}. Arrows turn it, with Shift they move it, plus and minus zoom, Home resets, Enter picks the middle.`}
          onPointerDown={({ offsetX, offsetY }) => (pressed.current = [offsetX, offsetY])}
          onClick={({ offsetX, offsetY }) => {
            const [x, y] = pressed.current;
            if (Math.hypot(offsetX - x, offsetY - y) < 4) onPick?.(ready?.pick(offsetX, offsetY));
          }}
          onKeyDown={({ key, currentTarget: { clientWidth, clientHeight } }) => {
            if (key === 'Enter') onPick?.(ready?.pick(clientWidth / 2, clientHeight / 2));
          }}
        />
        {stage === 'failed' && (
          <p class="empty">This view needs WebGL, which the browser does not offer.</p>
        )}
        <Triad axes={axes} />
        <button
          class="small reset"
          onClick={() => ready?.orbit.reset()}
          title="Drag to turn, Shift-drag to move, click and scroll to zoom"
        >
          Reset view
        </button>
        {children}
      </div>
      {side}
    </div>
  );
}
