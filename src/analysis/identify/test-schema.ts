/** The tests of an identification, as a job describes them. */

import * as z from 'zod';
import { keys, positive } from '../../base/schema';
import { layoutKeys } from '../../io/measured-table';
import { gradientNames, piolaNames } from '../../material/finite/kinematics';
import { frameKeys } from '../../material/frames';
import { strainNames, stressNames } from '../../math/voigt';
import { campaignSchema } from '../campaign/patterns';
import { temperatureSchema } from '../history';
import { segmentSchema } from '../test/path';

export const components = [
  ...strainNames,
  ...stressNames,
  ...gradientNames,
  ...piolaNames,
] as const;

/** Each kind of test is known by the keys that it needs, and takes a few others. */
const tableKeys = ['columns', 'scale', 'sheet'];
const pointKeys = ['material', 'temperature', 'angle', 'axes'];
const kinds: readonly { needs: string[]; takes: string[] }[] = [
  { needs: ['structure', 'data', 'reaction'], takes: tableKeys },
  {
    needs: ['data'],
    takes: [...tableKeys, ...pointKeys, 'control', 'measures', 'precycles', 'increments'],
  },
  { needs: ['path', 'reference'], takes: pointKeys },
  { needs: ['reference'], takes: ['campaign', 'material'] },
];

export const testSchema = keys({
  name: z.string().optional().describe('For the results, and for stages'),
  weight: positive('Its share in the sum of squares').optional(),
  validate: z.boolean().optional().describe('Leaves it out of the fit, and reports its error'),
  material: z
    .string()
    .optional()
    .describe("The material that was tested; the analysis's by default"),
  temperature: temperatureSchema.unwrap().optional(),
  ...frameKeys,
  data: z.string().optional().describe('A measured table: CSV, text or xlsx'),
  ...layoutKeys,
  control: z
    .array(z.enum(components))
    .min(1)
    .optional()
    .describe('The columns that drive the test'),
  measures: z
    .enum(['nominal', 'logarithmic'])
    .optional()
    .describe('What e11 and s11 are in a test at finite strain'),
  precycles: z
    .int()
    .min(0)
    .max(1000)
    .optional()
    .describe('Passes through the table before the one compared'),
  increments: z.int().min(1).max(1000).optional().describe('Steps for each row'),
  structure: z
    .looseObject({})
    .optional()
    .describe('The keys of a structure analysis of the specimen'),
  reaction: keys({ set: z.string(), along: z.enum(['x', 'y', 'z']) })
    .optional()
    .describe('The force that was measured'),
  reference: z.string().optional().describe('A material whose response stands for measurements'),
  path: z.array(segmentSchema).min(1).optional(),
  campaign: campaignSchema.optional().describe('The patterns that the reference goes through'),
}).superRefine((spec, context) => {
  const given = Object.entries(spec).flatMap(([key, value]) => (value === undefined ? [] : [key]));
  const kind = kinds.find(({ needs }) => given.includes(needs[0]));
  if (!kind) return context.addIssue('a test needs data or a reference');
  const missing = kind.needs.find((key) => !given.includes(key));
  const allowed = ['name', 'weight', 'validate', ...kind.needs, ...kind.takes];
  const stray = given.find((key) => !allowed.includes(key));
  if (missing) context.addIssue(`${kind.needs[0]} needs ${missing} beside it`);
  else if (stray) context.addIssue(`${stray} does not go with ${kind.needs[0]}`);
});

export type TestSpec = z.output<typeof testSchema>;
