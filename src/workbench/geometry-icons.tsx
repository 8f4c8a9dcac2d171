/** A sketch of each built-in geometry. */

import type { JSX } from 'preact';

const [matrix, filler, other] = ['#cfdaea', '#ee9b3a', '#3d7fd1'];

const discs = (r: number, ...centres: number[][]): JSX.Element[] =>
  centres.map(([cx, cy]) => <circle cx={cx} cy={cy} r={r} />);

const sketches: Partial<Record<string, JSX.Element | JSX.Element[]>> = {
  Fibres: discs(10, [0, 4], [24, 4], [48, 4], [12, 24], [36, 24], [0, 44], [24, 44], [48, 44]),
  Spheres: discs(13, [0, 0], [48, 0], [24, 24], [0, 48], [48, 48]),
  Ellipsoids: [
    [14, 9],
    [40, 18],
    [10, 27],
    [30, 38],
  ].map(([cx, cy]) => <ellipse cx={cx} cy={cy} rx={12} ry={4.5} />),
  'Short fibres': (
    <path
      d="M3 7h24M20 15h26M-6 22h22M25 27h20M6 35h25M22 43h26"
      stroke={filler}
      stroke-width={3.5}
    />
  ),
  Weave: (
    <g stroke-width={10}>
      <path d="M8 0v48M24 0v48M40 0v48" stroke={other} />
      <path d="M0 8h19M29 8h19M13 24h22M0 24h3M45 24h3M0 40h19M29 40h19" stroke={filler} />
    </g>
  ),
  Laminate: <path d="M0 8h48M0 24h48M0 40h48" stroke={filler} stroke-width={7} />,
  Honeycomb: (
    <path
      d="M10 16l14-8l14 8v16l-14 8l-14-8zM24 8V0M24 40v8M10 16L0 10M38 16l10-6M10 32L0 38M38 32l10 6"
      fill="none"
      stroke={other}
      stroke-width={3}
    />
  ),
  Grains: (
    <g stroke="#fff">
      <path d="M0 0h22l-4 17L0 22z" />
      <path d="M18 17l16 3l2 14l-17 4l-6-9z" fill={other} />
      <path d="M22 0h26v12l-14 8l-16-3z" fill="#35ad96" />
      <path d="M19 38l17-4l12 6v8H16z" />
    </g>
  ),
};

export function GeometryIcon({ title }: { title: string }): JSX.Element {
  return (
    <svg viewBox="0 0 48 48" aria-hidden="true" fill={filler}>
      <rect width={48} height={48} fill={matrix} />
      {sketches[title]}
    </svg>
  );
}
