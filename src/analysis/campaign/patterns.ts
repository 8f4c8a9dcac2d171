/**
 * The load patterns of numerical material tests: at small strain those of Terada et al. (2014,
 * "Applicability of micro-macro decoupling scheme to two-scale analysis of fiber-reinforced
 * plastics"), and at finite strain those of Terada et al. (2013, "A method of two-scale analysis
 * with micro-macro decoupling scheme").
 */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, positive } from '../../base/schema';
import { strainNames, stressNames } from '../../math/voigt';
import { temperatureSchema } from '../history';
import type { Component, Values } from '../test/path';

const stretchNames = ['F11', 'F22', 'F33'] as const;
const finitePatterns = [...stretchNames, 'F12', 'F13', 'F23'] as const;
const patternNames = [
  ...strainNames,
  ...stressNames,
  ...finitePatterns,
  'P11',
  'P22',
  'P33',
] as const;

type PatternName = (typeof patternNames)[number];

const notZero = z.number().refine((value) => value !== 0, 'must not be 0');

export const campaignKeys = {
  patterns: z
    .array(z.enum(patternNames))
    .min(1)
    .refine((names) => new Set(names).size === names.length, 'a pattern is named twice')
    .optional()
    .describe('The strains or stresses to apply, each alone; the six strains by default'),
  strain: notZero
    .optional()
    .describe('The peak of a strain pattern: 0.02, or 0.2 at finite strain'),
  stress: notZero.optional().describe('The peak of a stress pattern'),
  others: z
    .enum(['held', 'free'])
    .optional()
    .describe('What the other strains of a strain pattern are'),
  rates: z.array(z.number().positive()).min(1).optional().describe('Strain rates; 1e-3 by default'),
  durations: z
    .array(positive('The time to the peak'))
    .min(1)
    .optional()
    .describe('In place of rates'),
  increments: z
    .int()
    .min(1)
    .max(1e5)
    .optional()
    .describe('To the peak: 10, or 20 at finite strain'),
  unload: z
    .boolean()
    .optional()
    .describe('Whether to go back until the stress is gone; by default at small strain'),
  temperature: temperatureSchema,
};

export const campaignSchema = keys(campaignKeys);
export type Campaign = z.output<typeof campaignSchema>;

/** One test. It is plain data, by which its record is found again. */
export interface Pattern {
  readonly name: string;
  readonly isFinite: boolean;
  /** What is prescribed at the start and at the peak. */
  readonly start: Values;
  readonly peak: Values;
  readonly duration: number;
  readonly increments: number;
  readonly unload: boolean;
  readonly temperature: number;
}

function endsOf(
  name: PatternName,
  size: number,
  { others }: Campaign,
): Pick<Pattern, 'start' | 'peak'> {
  const at = (value: number, names: readonly string[]): Values =>
    Object.fromEntries(names.map((own) => [own, value]));
  const isStretch = (stretchNames as readonly string[]).includes(name);
  // A finite shear is symmetric, and so free of rotation.
  const driven = name[0] === 'F' ? [name, `F${name[2]}${name[1]}` as Component] : [name];
  const holds = /^[egF]/.test(name) && (others ?? (isStretch ? 'free' : 'held')) === 'held';
  const held = !holds ? {} : name[0] === 'F' ? at(1, stretchNames) : at(0, strainNames);
  return {
    start: { ...held, ...at(+isStretch, driven) },
    peak: { ...held, ...at(+isStretch + size, driven) },
  };
}

/** For each rate, its patterns. */
export function patternsOf(spec: Campaign, isHyperelastic: boolean): Pattern[][] {
  const { patterns = isHyperelastic ? finitePatterns : strainNames, stress, temperature } = spec;
  if (spec.rates && spec.durations)
    throw new InputError('rates and durations cannot both be given', { remedy: 'Remove one' });
  const isStress = (name: string): boolean => /^[sP]/.test(name);
  if (patterns.some(isStress) !== (stress !== undefined))
    throw new InputError(stress ? 'no pattern is a stress' : 'a stress pattern needs its peak', {
      path: ['stress'],
      remedy: 'Give patterns such as s11 together with "stress"',
    });
  const paces = spec.durations ?? spec.rates ?? [1e-3];
  return paces.map((pace) =>
    patterns.map((name) => {
      const isFinite = /^[FP]/.test(name);
      const {
        strain = isFinite ? 0.2 : 0.02,
        increments = isFinite ? 20 : 10,
        unload = !isFinite,
      } = spec;
      return {
        name: paces.length > 1 ? `${name} ${spec.durations ? 'in' : 'at'} ${pace}` : name,
        isFinite,
        ...endsOf(name, isStress(name) ? (stress ?? 0) : strain, spec),
        duration: spec.durations ? pace : Math.abs(strain) / pace,
        increments,
        unload,
        temperature,
      };
    }),
  );
}
