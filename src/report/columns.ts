/** What the columns of a table hold, as their names tell. */

import type { Table } from '../io/csv';

export interface Column {
  readonly name: string;
  /** The name without its role. */
  readonly family: string;
  /** `measured`, `model`, `fit`, `residual` or nothing. */
  readonly role: string;
  readonly quantity: string;
  readonly values: number[];
}

const componentQuantities: readonly (readonly [RegExp, string])[] = [
  [/^[eg]\d\d$/, 'Strain'],
  [/^s\d\d$/, 'Stress'],
  [/^F\d\d$/, 'Deformation gradient'],
  [/^P\d\d$/, 'Nominal stress'],
  [/^C\d\d$/, 'Modulus'],
  [/^f[xyz]$/, 'Force'],
  [/^m[xyz]$/, 'Moment'],
  [/^u[xyz]$/, 'Displacement'],
  [/^r[xyz]$/, 'Rotation (°)'],
];

const wordQuantities: readonly (readonly [RegExp, string])[] = [
  [/^(storage|loss|modulus)$/, 'Modulus'],
  [/^w$/, 'Dissipation in a cycle'],
  [/^(volume|mixture)$/, 'Share of the cell'],
  [/^aT$/, 'log10 aT'],
];

/** Tables of one quantity, whose columns may bear users' names. */
const tableQuantities: Partial<Record<string, string>> = {
  'temperatures.csv': 'Temperature',
  'heat-flows.csv': 'Heat flow',
  'energy.csv': 'Energy',
};

/** Beside a deformation gradient, the six components are these measures. */
const finiteQuantities: Partial<Record<string, string>> = {
  Strain: 'Logarithmic strain',
  Stress: 'Cauchy stress',
};

/** `plasticStrain` becomes `Plastic strain`; a symbol stays as it is. */
export function inWords(name: string): string {
  if (name.length < 3) return name;
  const words = name.replace(
    /(?<=[a-z]{2})[A-Z](?=[a-z])/g,
    (letter) => ` ${letter.toLowerCase()}`,
  );
  return (words[0].toUpperCase() + words.slice(1))
    .replace(/(von) mises/i, '$1 Mises')
    .replace(/(?<=[a-z]{4})\d+$/, ' $&');
}

function quantityOf(family: string): string {
  const words = family.split(/[ .]/);
  const last = words[words.length - 1];
  const isComponent = /^([a-zA-Z]?\d+|[xyz])$/.test(last);
  if (isComponent && family.endsWith(`.${last}`)) return inWords(words[words.length - 2]);
  const known = [...componentQuantities, ...wordQuantities].find(([pattern]) => pattern.test(last));
  return known?.[1] ?? inWords(last);
}

export function columnsOf(source: string, { columns, rows }: Table): Column[] {
  const renamed = columns.includes('F11') ? finiteQuantities : {};
  return columns.map((name, i) => {
    const [, family, role = ''] = /^(.*?)(?: (measured|model|fit|residual))?$/s.exec(name) ?? [];
    const values = rows.map((row) => (typeof row[i] === 'number' ? row[i] : NaN));
    const shared = name === 'temperatureRise' ? undefined : tableQuantities[source];
    const own =
      source === 'peaks.csv' ? `Largest ${inWords(family).toLowerCase()}` : quantityOf(family);
    const quantity = (shared ?? renamed[own] ?? own) + (role === 'residual' ? ' residual' : '');
    return { name, family, role, quantity, values };
  });
}

/** The name of the strain that goes with a stress. */
export function conjugateOf(stress: string): string | undefined {
  const [, prefix, letter, i, j] = /^(|.*[ .])([sP])(\d)(\d)$/s.exec(stress) ?? [];
  if (!letter) return undefined;
  const own = letter === 'P' ? 'F' : i === j ? 'e' : 'g';
  return `${prefix.replace(/stress\.$/, 'strain.')}${own}${i}${j}`;
}
