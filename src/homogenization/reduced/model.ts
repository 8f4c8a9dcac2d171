/** All that an NTFA material needs to run, as plain data. It is a stored format: only add to it. */

import * as z from 'zod';
import { keys } from '../../base/schema';
import { vonMisesKeys } from '../../material/parts/von-mises';
import { propertyKeys, six } from './stored-properties';

const regionSchema = keys({
  phase: z.string(),
  modes: z.int().min(1).describe('How many of the modes, in order, lie in this region'),
});

const flowSchema = keys(vonMisesKeys);

export const modelSchema = keys({
  ...propertyKeys,
  phases: z.record(z.string(), flowSchema).describe('The flow rule of each plastic phase'),
  regions: z.array(regionSchema).min(1),
  norms: z.array(z.number().positive()).describe('m: how each amplitude scales its flow'),
  coupling: z.array(six).describe('a: the stress on each mode under the unit macro strains'),
  interaction: z
    .array(z.array(z.number()))
    .describe('K: the stress that a mode takes off each other'),
  thermal: z.array(z.number()).describe('The stress on each mode for one degree of free expansion'),
})
  .refine(({ regions, norms, coupling, interaction, thermal }) => {
    const count = regions.reduce((sum, { modes }) => sum + modes, 0);
    return [norms, coupling, interaction, thermal, ...interaction].every(
      ({ length }) => length === count,
    );
  }, 'its operators do not all have one entry for each mode; train it again')
  .refine(
    ({ phases, regions }) => regions.every(({ phase }) => Object.hasOwn(phases, phase)),
    'the phase of a region has no flow rule; train it again',
  );

export type ReducedModel = z.output<typeof modelSchema>;
export type FlowLaw = z.output<typeof flowSchema>;
