/** The parts of a result that the report and the workbench both show. */

import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Table } from '../../io/csv';
import { chartsOf } from '../charts';
import { inWords } from '../columns';
import type { Presentation, Scene } from '../model';
import { modulusChart, modulusScene } from '../modulus';
import { Plot } from './plot';
import { detailTables, TableCard } from './tables';
import { keyOf, Viewer } from './viewer';

interface Props {
  readonly shown: Presentation;
}

export function Logo(): JSX.Element {
  return (
    <span class="logo">
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <rect width="24" height="24" rx="5" fill="#2f74d8" />
        <path
          d="M0 5a5 5 0 0 1 5-5h2a7 7 0 0 1-7 7zM24 19a5 5 0 0 1-5 5h-2a7 7 0 0 1 7-7zM19 0a5 5 0 0 1 5 5v2a7 7 0 0 1-7-7zM5 24a5 5 0 0 1-5-5v-2a7 7 0 0 1 7 7z"
          fill="#cfe0f7"
        />
        <circle cx="12" cy="12" r="6" fill="#f5a742" />
      </svg>
      twoscale
    </span>
  );
}

export function Notices({ shown: { stopped, warnings, omissions } }: Props): JSX.Element {
  return (
    <>
      {stopped && (
        <p class="notice error">
          <b>The solver gave up.</b> {stopped} The results end where it last converged.
        </p>
      )}
      {warnings.map((text) => (
        <p class="notice warning">
          <b>Warning.</b> {text}
        </p>
      ))}
      {omissions.map((text) => (
        <p class="notice">{text}</p>
      ))}
    </>
  );
}

function Tables({ tables }: { tables: readonly [string, Table][] }): JSX.Element {
  return (
    <div class="grid">
      {tables.map(([title, table]) => (
        <TableCard title={title} table={table} />
      ))}
    </div>
  );
}

/** The summary, and the tables that neither it nor a plot shows. */
export function Summary({ shown: { summary, tables } }: Props): JSX.Element {
  const all = useMemo(() => {
    const known = new Set(Object.values(summary).map(({ columns }) => columns.join()));
    const others = Object.entries(tables).filter(
      ([name, table]) =>
        !known.has(table.columns.join()) &&
        table.rows.length <= 50 &&
        table.columns.length <= 12 &&
        chartsOf({ [name]: table }).length === 0,
    );
    return [
      ...Object.entries(summary),
      ...others.map(([name, table]): [string, Table] => [
        inWords(name.replace(/\.csv$/, '')),
        table,
      ]),
    ].filter(([, { rows }]) => rows.length > 0);
  }, [summary, tables]);
  return <Tables tables={all} />;
}

export function Details({ shown }: Props): JSX.Element | null {
  const tables = detailTables(shown.details);
  if (tables.length === 0) return null;
  return (
    <details class="more">
      <summary>How it was modelled and solved</summary>
      <Tables tables={tables} />
    </details>
  );
}

export function DirectionalModulus({ shown: { elasticity } }: Props): JSX.Element | null {
  const chart = useMemo(() => elasticity && modulusChart(elasticity), [elasticity]);
  // The surface takes a moment, for which the numbers need not wait.
  const [scene, setScene] = useState<Scene>();
  useEffect(
    () => setScene(elasticity && !elasticity.thickness ? modulusScene(elasticity) : undefined),
    [elasticity],
  );
  if (!chart) return null;
  return (
    <div class="grid modulus">
      {scene && (
        <Viewer
          key={keyOf(scene)}
          scene={scene}
          plain
          lead={<h3>Young's modulus in all directions</h3>}
        />
      )}
      <Plot chart={chart} height={320} />
    </div>
  );
}
