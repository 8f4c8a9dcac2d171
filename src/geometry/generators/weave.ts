/** One layer of a balanced fabric, with yarns of elliptic section. The warp runs along x. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, nonNegative, positive } from '../../base/schema';
import { unit, type Vector } from '../../math/vector';
import type { Geometry, Shape } from '../geometry';
import { fractionSchema, meshingKeys } from '../keys';
import { frameAlong } from '../random';

export const weaveSchema = keys({
  type: z.literal('weave'),
  pattern: z.enum(['plain', 'twill', 'satin']),
  harness: z.literal([4, 5, 8]).optional().describe('The repeat of a satin; 5 by default'),
  width: positive("Of a yarn's section"),
  thickness: positive("Of a yarn's section"),
  spacing: positive('From one yarn to the next'),
  gap: nonNegative('Between crossing yarns; a tenth of their thickness by default').optional(),
  height: positive('Of the cell; 2 (thickness + gap) by default').optional(),
  fraction: fractionSchema('the yarns fill; their sections are scaled to meet it').optional(),
  hybrid: z.boolean().default(false).describe('Makes warp and weft two phases'),
  ...meshingKeys,
});

type WeaveSpec = z.output<typeof weaveSchema>;

/** Where each warp of a satin goes under. */
const satinBindings = { 4: [0, 1, 3, 2], 5: [0, 2, 4, 1, 3], 8: [0, 3, 6, 1, 4, 7, 2, 5] };

/** [warp][weft]: whether the warp is on top. */
function crossingsOf({ pattern, harness = 5 }: WeaveSpec): boolean[][] {
  const repeat = { plain: 2, twill: 4, satin: harness }[pattern];
  const yarns = [...new Array<number>(repeat).keys()];
  return yarns.map((j) =>
    yarns.map((i) =>
      pattern === 'satin'
        ? i !== satinBindings[harness][j]
        : (i - j + repeat) % repeat < repeat / 2,
    ),
  );
}

export function weave(spec: WeaveSpec): Geometry {
  const { width, thickness, spacing, gap = thickness / 10, hybrid, fraction } = spec;
  const { height = 2 * (thickness + gap) } = spec;
  const refuse = (key: string, problem: string, remedy: string): never => {
    throw new InputError(problem, { path: [key], remedy });
  };
  if (width > spacing) refuse('width', 'the yarns are wider than their spacing', 'Lower it');
  if (height < (2 * thickness + gap) * (1 - 1e-9))
    refuse('height', 'the yarns need 2 thickness + gap', 'Raise it');
  if (spec.harness && spec.pattern !== 'satin')
    refuse('harness', 'only a satin has one', 'Remove it');

  const onTop = crossingsOf(spec);
  const side = onTop.length * spacing;
  const yarn = (along: number, number: number, isUp: readonly boolean[]): Shape => {
    const across = 1 - along;
    const offset = (number + 0.5) * spacing;
    const path = centreLine(
      isUp.map((up) => (height + (up ? 1 : -1) * (thickness + gap)) / 2),
      spacing,
    );
    const level = (x: Vector): number =>
      2 *
        Math.sqrt(
          ((x[across] - offset) / width) ** 2 + ((x[2] - path.height(x[along])) / thickness) ** 2,
        ) -
      1;
    const corner = (lengthwise: number, sideways: number, z: number): Vector =>
      along === 0 ? [lengthwise, sideways, z] : [sideways, lengthwise, z];
    return {
      phase: hybrid ? 1 + along : 1,
      surfaces: [{ level, curved: true }],
      low: corner(0, offset - width / 2, 0),
      high: corner(side, offset + width / 2, height),
      frameAt: (x) =>
        frameAlong(unit(corner(1, 0, path.slope(x[along]))), corner(0, along === 0 ? 1 : -1, 0)),
    };
  };
  return {
    dimension: 3,
    size: [side, side, height],
    phases: hybrid ? ['matrix', 'warp', 'weft'] : ['matrix', 'yarn'],
    // The yarn that is cut out first keeps what both claim, so warp and weft take turns.
    shapes: onTop.flatMap((row, j) => {
      const pair = [
        yarn(0, j, row),
        yarn(
          1,
          j,
          onTop.map((other) => !other[j]),
        ),
      ];
      return j % 2 === 0 ? pair : pair.reverse();
    }),
    fractions: fraction === undefined ? undefined : { 1: hybrid ? fraction / 2 : fraction },
    fitted: fraction === undefined ? undefined : 1,
    spacing: [width / 5, width / 5, thickness / 3.25],
    preferred: 'voxels',
    whenCoarse:
      'Their steps join yarns that resin should part, so the moduli can be 10 % too high, or more',
  };
}

/** A cubic from each crossing to the next, level at both. */
function centreLine(
  heights: readonly number[],
  spacing: number,
): Record<'height' | 'slope', (s: number) => number> {
  const at = (crossing: number): number =>
    heights[(crossing + 2 * heights.length) % heights.length];
  const between =
    (blend: (from: number, rise: number, t: number) => number) =>
    (s: number): number => {
      const crossing = Math.floor(s / spacing - 0.5);
      return blend(at(crossing), at(crossing + 1) - at(crossing), s / spacing - 0.5 - crossing);
    };
  return {
    height: between((from, rise, t) => from + rise * t * t * (3 - 2 * t)),
    slope: between((_, rise, t) => (6 * rise * t * (1 - t)) / spacing),
  };
}
