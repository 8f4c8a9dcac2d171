/** *Orientation, with constant axes, those of a cylinder, or a *Distribution of them. */

import { cross, frameFromAxes } from '../../math/rotation';
import { inner, minus, plus, unit, type Vector } from '../../math/vector';
import { parseNumber } from '../scanner';
import { type Keyword, unquoted } from './keywords';
import { type Scope, turned } from './scope';

/** The frame of an element, from its label and a way to find its centre. */
export type Orientation = (label: number, centre: () => Vector) => Vector;

/** `scopes` are searched in order; the first is the section's own. */
export function orientationOf(
  name: string,
  section: Keyword,
  scopes: readonly Scope[],
): Orientation {
  const find = (kind: string, wanted: string, from: Keyword): [Keyword, Scope] => {
    for (const scope of scopes)
      for (const keyword of scope.keywords)
        if (
          keyword.name === kind &&
          keyword.parameters.get('name')?.toLowerCase() === wanted.toLowerCase()
        )
          return [keyword, scope];
    throw from.error(`there is no ${kind} "${wanted}"`, 'Define it');
  };
  const [keyword, scope] = find('orientation', name, section);
  const cylindrical = keyword.option('system').startsWith('c');
  if (
    !/^(|r.*|c.*)$/.test(keyword.option('system')) ||
    !/^(|coord.*)$/.test(keyword.option('definition'))
  )
    throw keyword.error(
      'only rectangular and cylindrical orientations by coordinates are supported',
      'Give the axes as points, or as a *Distribution',
    );

  const lines: string[][] = [];
  keyword.eachLine((fields) => lines.push(fields));
  const valuesOf = (fields: readonly string[]): ((label: number) => Vector) => {
    const numbers = fields.map((field) => (field === '' ? 0 : parseNumber(field)));
    return numbers.some(Number.isNaN)
      ? distributionOf(...find('distribution', unquoted(fields[0]), keyword))
      : (): Vector => numbers;
  };
  const [about = '3', ...angle] = lines[1] ?? [];
  const [pointsOf, angleOf] = [valuesOf(lines[0] ?? []), valuesOf(angle)];

  return (label, centre) => {
    const points = pointsOf(label);
    const [a, b, c] = [0, 3, 6].map((at) =>
      scope.position([0, 1, 2].map((i) => points[at + i] ?? 0)),
    );
    let axes = [minus(a, c), minus(b, c)];
    if (cylindrical) {
      const [axis, arm] = [unit(minus(b, a)), minus(centre(), a)];
      axes = [plus(arm, axis, -inner(arm, axis)), cross(axis, arm)];
    }
    const frame = frameFromAxes(axes[0], axes[1]);
    if (!frame)
      throw keyword.error(
        `the axes of element ${label - scopes[0].offset} are missing or parallel`,
        'Give two different directions',
      );
    const rows = [0, 3, 6].map((at) => [...frame.subarray(at, at + 3)]);
    const [degrees] = angleOf(label);
    return degrees
      ? rows.flatMap((row) => turned(row, rows[Number(about) - 1] ?? rows[0], degrees))
      : rows.flat();
  };
}

/** A line without a label holds the default. */
function distributionOf(keyword: Keyword, scope: Scope): (label: number) => Vector {
  const values = new Map<number, Vector>();
  let otherwise: Vector = [];
  keyword.eachLine(([target, ...fields]) => {
    const numbers = fields.map((field) => (field === '' ? 0 : parseNumber(field)));
    if (numbers.some(Number.isNaN))
      throw keyword.error('expected numbers after the label', 'Correct the line');
    if (!target) otherwise = numbers;
    else for (const label of scope.labelsOf(target, 'elset', keyword)) values.set(label, numbers);
  });
  return (label) => values.get(label) ?? otherwise;
}
