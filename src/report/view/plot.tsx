/** A chart as SVG. All styles are attributes, so that the download looks the same. */

import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { writeCsv } from '../../io/csv';
import { type Chart, covers, type Curve, tableOfChart } from '../charts';
import { curveColour } from '../viewer/colours';
import { download, formatNumber } from './format';
import { type Scale, scaleOf, tickLabel } from './scales';

const ink = { text: '#1c2533', faint: '#5d6a7c', grid: '#e6eaf0', axis: '#9aa5b4' };
const margin = { left: 68, right: 24, top: 12, bottom: 44 };
const mostInLegend = 40;

function pathOf({ x, y, style }: Curve, across: Scale, up: Scale): string {
  let isDown = false;
  const parts = x.map((_, i) => {
    const [px, py] = [across.at(x[i]), up.at(y[i])];
    const wasDown = isDown;
    isDown = Number.isFinite(px + py);
    if (!isDown) return '';
    const place = `${px.toFixed(1)},${py.toFixed(1)}`;
    return style === 'points' ? `M${place}h0` : `${wasDown ? 'L' : 'M'}${place}`;
  });
  return parts.join('');
}

function strokeOf(style: Curve['style'], colour: string): JSX.SVGAttributes<SVGPathElement> {
  return {
    fill: 'none',
    stroke: colour,
    'stroke-width': style === 'points' ? 7 : 2,
    'stroke-opacity': style === 'points' ? 0.4 : 1,
    'stroke-dasharray': style === 'dashed' ? '5 6' : undefined,
    'stroke-linecap': 'round',
    'stroke-linejoin': 'round',
  };
}

/** Where each entry stands, in rows of some width. */
function legendLayout(curves: readonly Curve[], width: number): { x: number; row: number }[] {
  let [x, row] = [0, 0];
  return curves.map(({ name }) => {
    const own = 42 + 6.3 * name.length;
    if (x > 0 && x + own > width) [x, row] = [0, row + 1];
    x += own;
    return { x: x - own, row };
  });
}

export function Plot({ chart, height = 290 }: { chart: Chart; height?: number }): JSX.Element {
  const [frame, svg] = [useRef<HTMLDivElement>(null), useRef<SVGSVGElement>(null)];
  const [width, setWidth] = useState(520);
  const [choices, setChoices] = useState<ReadonlyMap<string, boolean>>(new Map());
  const [probe, setProbe] = useState<{ curve: Curve; i: number }>();
  useLayoutEffect(() => {
    const measure = (): void => setWidth((old) => frame.current?.clientWidth || old);
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    if (frame.current) observer.observe(frame.current);
    measure();
    return (): void => observer.disconnect();
  }, []);

  const isShown = ({ name, minor }: Curve): boolean => choices.get(name) ?? !minor;
  const toggle = (curve: Curve): void =>
    setChoices(new Map(choices).set(curve.name, !isShown(curve)));
  const shown = chart.curves.filter(isShown);
  const listed = (
    chart.curves.length > 12 ? chart.curves.filter(({ minor }) => !minor) : chart.curves
  ).slice(0, mostInLegend);
  const families = [
    ...new Set([...chart.curves.filter((c) => !c.minor), ...chart.curves].map((c) => c.family)),
  ];
  const colourOf = ({ family }: Curve): string => curveColour(families.indexOf(family));
  const covering = useMemo(() => {
    const main = chart.curves.filter(({ minor }) => !minor).slice(0, mostInLegend);
    return main.filter((curve, i) => main.slice(0, i).some((earlier) => covers(curve, earlier)));
  }, [chart.curves]);
  const styleOf = (curve: Curve): Curve['style'] =>
    covering.includes(curve) ? 'dashed' : curve.style;
  const [left, right, top, bottom] = [
    margin.left,
    width - margin.right,
    margin.top,
    height - margin.bottom,
  ];
  const across = scaleOf(
    chart.x,
    shown.map(({ x }) => x),
    left,
    right,
  );
  const up = scaleOf(
    chart.y,
    shown.map(({ y }) => y),
    bottom,
    top,
  );
  const legend = legendLayout(listed, right - left);
  const total = height + 20 * ((legend.at(-1)?.row ?? 0) + 1) + 4;

  const findNearest = ({ offsetX, offsetY }: PointerEvent): void => {
    let [least, nearest]: [number, typeof probe] = [30, undefined];
    for (const curve of shown)
      for (let i = 0; i < curve.x.length; i++) {
        const distance = Math.hypot(across.at(curve.x[i]) - offsetX, up.at(curve.y[i]) - offsetY);
        if (distance < least) [least, nearest] = [distance, { curve, i }];
      }
    setProbe(nearest);
  };
  const name = [chart.source.replace(/\.csv$/, ''), chart.title]
    .filter(Boolean)
    .join(' ')
    .toLowerCase();
  const saveSvg = (): void =>
    download(
      `${name}.svg`,
      new XMLSerializer().serializeToString(svg.current as Node),
      'image/svg+xml',
    );
  const spot = probe && { x: probe.curve.x[probe.i], y: probe.curve.y[probe.i] };

  return (
    <figure class="card plot">
      <figcaption>
        <h3>{chart.title}</h3>
        <span class="faint">
          {spot
            ? `${probe.curve.name}: ${formatNumber(spot.y)} at ${formatNumber(spot.x)}`
            : chart.source}
        </span>
        <button class="small" onClick={saveSvg} title="Download the plot">
          SVG
        </button>
        <button
          class="small"
          onClick={() => download(`${name}.csv`, writeCsv(tableOfChart(chart)), 'text/csv')}
          title="Download its numbers"
        >
          CSV
        </button>
      </figcaption>
      <div ref={frame}>
        <svg
          ref={svg}
          width={width}
          height={total}
          viewBox={`0 0 ${width} ${total}`}
          role="group"
          aria-label={chart.title}
          font-family="system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"
          font-size="12"
          fill={ink.faint}
          onPointerMove={findNearest}
          onPointerLeave={() => setProbe(undefined)}
        >
          <rect width={width} height={total} fill="#fff" />
          {across.ticks.map((tick) => (
            <g transform={`translate(${across.at(tick)},0)`}>
              <line y1={top} y2={bottom} stroke={tick === 0 ? ink.axis : ink.grid} />
              <text y={bottom + 17} text-anchor="middle">
                {tickLabel(tick, across)}
              </text>
            </g>
          ))}
          {up.ticks.map((tick) => (
            <g transform={`translate(0,${up.at(tick)})`}>
              <line x1={left} x2={right} stroke={tick === 0 ? ink.axis : ink.grid} />
              <text x={left - 7} y={4} text-anchor="end">
                {tickLabel(tick, up)}
              </text>
            </g>
          ))}
          <path d={`M${left},${top}V${bottom}H${right}`} fill="none" stroke={ink.axis} />
          <g fill={ink.text} text-anchor="middle" font-size="12.5">
            <text class="axis-label" x={(left + right) / 2} y={bottom + 36}>
              {chart.x.label}
            </text>
            <text class="axis-label" transform={`translate(14,${(top + bottom) / 2}) rotate(-90)`}>
              {chart.y.label}
            </text>
          </g>
          {shown.map((curve) => (
            <path
              class="curve"
              d={pathOf(curve, across, up)}
              {...strokeOf(styleOf(curve), colourOf(curve))}
            />
          ))}
          {spot && (
            <circle
              cx={across.at(spot.x)}
              cy={up.at(spot.y)}
              r={4}
              fill="#fff"
              stroke={colourOf(probe.curve)}
              stroke-width={2}
            />
          )}
          {listed.map((curve, i) => (
            <g
              class="legend"
              transform={`translate(${left + legend[i].x},${height + 10 + 20 * legend[i].row})`}
              opacity={isShown(curve) ? 1 : 0.35}
              tabindex={0}
              role="switch"
              aria-checked={isShown(curve)}
              onClick={() => toggle(curve)}
              onKeyDown={(event) => {
                if (event.key !== 'Enter' && event.key !== ' ') return;
                event.preventDefault();
                toggle(curve);
              }}
            >
              <path
                d={curve.style === 'points' ? 'M9,0h0' : 'M1,0h17'}
                {...strokeOf(styleOf(curve), colourOf(curve))}
              />
              <text x={25} y={4} fill={ink.text}>
                {curve.name}
              </text>
            </g>
          ))}
        </svg>
      </div>
    </figure>
  );
}

/** Beyond a few, the charts that repeat others are folded away. */
export function Plots({ charts }: { charts: readonly Chart[] }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const folded = charts.length > 6 ? charts.filter(({ secondary }) => secondary) : [];
  const plot = (chart: Chart): JSX.Element => (
    <Plot key={chart.source + chart.title} chart={chart} />
  );
  return (
    <>
      <div class="grid">{charts.filter((chart) => !folded.includes(chart)).map(plot)}</div>
      {folded.length > 0 && (
        <details class="more" onToggle={(event) => setOpen(event.currentTarget.open)}>
          <summary>{folded.length} more plots</summary>
          {isOpen && <div class="grid">{folded.map(plot)}</div>}
        </details>
      )}
    </>
  );
}
