import * as z from 'zod';
import { keys, positive } from '../../base/schema';
import { temperatureSchema } from '../history';
import { axesKeys } from '../test/axes';
import { segmentSchema } from '../test/path';
import { placementSchema } from './placement';

export const fatigueSchema = keys({
  type: z.literal('fatigue'),
  material: z.string(),
  cycle: z.array(segmentSchema).min(1).optional().describe('A path that ends where it starts'),
  structure: z.looseObject({}).optional().describe('The keys of a part whose steps are one cycle'),
  placement: placementSchema,
  ...axesKeys,
  temperature: temperatureSchema.unwrap().optional(),
  cycles: z
    .int()
    .min(2)
    .max(1e5)
    .optional()
    .describe('The most of a path, 20; or those of a part, 3'),
  tolerance: positive('The change of the largest w at which the cycle is stable').default(0.01),
  life: keys({ C: positive('In w N^beta = C'), beta: positive('In w N^beta = C') })
    .optional()
    .describe('Gives the life N from the dissipation w of a cycle'),
}).superRefine((spec, context) => {
  if (!spec.cycle === !spec.structure) context.addIssue('give either cycle or structure');
  if (spec.cycle && spec.placement) context.addIssue('placement goes only with structure');
  const pointKeys = ['temperature', ...Object.keys(axesKeys)];
  const stray = Object.entries(spec).find(
    ([key, value]) => value !== undefined && pointKeys.includes(key),
  );
  if (spec.structure && stray) context.addIssue(`${stray[0]} does not go with structure`);
});

export type FatigueSpec = z.output<typeof fatigueSchema>;
