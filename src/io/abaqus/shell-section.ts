/** A plate as an Abaqus general shell section. */

import { apply, inverse } from '../../math/dense';

export interface GeneralSection {
  readonly name: string;
  /** 8×8, on e11, e22, g12, k11, k22, k12, g23, g13. */
  readonly stiffness: Float64Array;
  /** For each degree. */
  readonly freeStrains?: Float64Array;
  readonly massPerArea?: number;
}

/** Abaqus reads at most 20 characters of a number. */
function lines(values: readonly number[]): string[] {
  const texts = values.map((value) => value.toExponential(11));
  return texts.flatMap((_, i) => (i % 8 === 0 ? [texts.slice(i, i + 8).join(', ')] : []));
}

/**
 * Abaqus cannot couple the transverse shear to the rest. Dropping that coupling from the compliance
 * leaves the response to forces and moments, and to heat, exact where there is no shear force.
 */
export function writeShellSection({
  name,
  stiffness,
  freeStrains,
  massPerArea,
}: GeneralSection): string {
  const compliance = inverse(stiffness, 8);
  const block = (rows: readonly number[]): Float64Array =>
    inverse(
      Float64Array.from(rows.flatMap((i) => rows.map((j) => compliance[8 * i + j]))),
      rows.length,
    );
  const rows = [0, 1, 2, 3, 4, 5];
  const [D, H] = [block(rows), block([7, 6])];
  const thermal = freeStrains && apply(D, freeStrains.subarray(0, 6), new Float64Array(6));
  const set = name
    .replace(/\W/g, '_')
    .replace(/^(?![a-z])/i, 'plate_')
    .slice(0, 80);
  return [
    '** A plate from twoscale, about its mid-plane. Add an ORIENTATION where its axes are not the default.',
    `*SHELL GENERAL SECTION, ELSET=${set}${massPerArea ? `, DENSITY=${lines([massPerArea])[0]}` : ''}`,
    ...lines(rows.flatMap((j) => rows.slice(0, j + 1).map((i) => D[6 * i + j]))),
    ...(thermal ? [...lines([...thermal]), '1., 1.'] : []),
    '*TRANSVERSE SHEAR STIFFNESS',
    ...lines([H[0], H[3], H[1]]),
    '',
  ].join('\n');
}
