import * as z from 'zod';
import { keys, nonNegative, positive, triple } from '../../base/schema';
import { frameKeys } from '../../material/frames';
import { tangents } from './interactions/viscous-hill';

export const schemeNames = [
  'mori-tanaka',
  'additive',
  'translated-fields',
  'modified-secant',
  'classical-secant',
  'incrementally-affine',
  'affine',
  'laplace',
  'additive-laplace',
  'transformation-fields',
  'maxwell-decoupled',
  'self-consistent',
  'additive-self-consistent',
  'translated-fields-self-consistent',
  'dilute',
  'voigt',
  'reuss',
  'hashin-shtrikman-lower',
  'hashin-shtrikman-upper',
] as const;

export type SchemeName = (typeof schemeNames)[number];

const times = z.array(z.number().nonnegative()).min(1).describe('Ascending times');
const factors = (meaning: string): z.ZodOptional<z.ZodArray<z.ZodNumber>> =>
  z.array(z.number().positive()).optional().describe(meaning);

function checkTable(
  { time, ...columns }: { time: number[] } & Record<string, number[] | undefined>,
  context: z.RefinementCtx,
): void {
  for (const [name, column] of Object.entries(columns))
    if (column && column.length !== time.length)
      context.addIssue(`time has ${time.length} entries, but ${name} has ${column.length}`);
  if (time.some((own, i) => own <= time[i - 1])) context.addIssue('time must ascend');
  if (!Object.values(columns).some(Boolean)) context.addIssue('time needs a value beside it');
}

const swellingTable = keys({
  time: times,
  value: z.array(z.number()).describe('The value at each; the ends are held'),
}).superRefine(checkTable);

const ageingTable = keys({
  time: times,
  value: factors('The factor on the elastic moduli at each; the ends are held'),
  viscosity: factors('The same on viscosities and relaxation times'),
}).superRefine(checkTable);

export type AgeingSpec = z.output<typeof ageingTable>;

export function interpolator(
  time: readonly number[],
  value: readonly number[],
): (at: number) => number {
  return (at) => {
    const i = time.findIndex((own) => own >= at);
    if (i <= 0) return value[i === 0 ? 0 : value.length - 1];
    return value[i] + ((value[i - 1] - value[i]) * (time[i] - at)) / (time[i] - time[i - 1]);
  };
}

const share = (meaning: string): z.ZodOptional<z.ZodNumber> =>
  nonNegative(meaning).max(1).optional();
const weight = positive('Only the ratios count').default(1);

const inclusion = keys({
  material: z.string().describe('A material of the job, or void for pores'),
  name: z.string().optional().describe("Its name in results; the material's by default"),
  fraction: share('Of the volume'),
  massFraction: share('Of the mass, in place of fraction'),
  aspect: positive(
    'The length of a spheroid along its axis over its diameter; 1 by default',
  ).optional(),
  shape: z
    .union([z.enum(['fibre', 'layer']), triple(z.number().positive())], {
      error: 'must be fibre, layer, or three semi-axes',
    })
    .optional()
    .describe(
      'In place of aspect: an endless fibre along the axis, a layer across it, or semi-axes',
    ),
  axis: triple().optional().describe("The shape's and the material's axis 1; x by default"),
  ...frameKeys,
  orientation: z
    .union([triple(), z.tuple([triple(), triple(), triple()])], {
      error: 'must be a 3×3 tensor, or its diagonal',
    })
    .optional()
    .describe('In place of axis: the orientation tensor, or its diagonal'),
  directions: z
    .array(keys({ axis: triple(), weight }))
    .min(1)
    .optional()
    .describe('In place of axis: a list of them'),
  grains: z
    .union([z.int().min(1).max(1e4), z.array(keys({ euler: triple(), weight })).min(1)], {
      error: 'must be a number of grains, or a list of { euler, weight }',
    })
    .optional()
    .describe("Orientations of the material, not of the shape: a number, or Bunge's angles"),
  swelling: z
    .union([z.number(), swellingTable])
    .optional()
    .describe('A stress-free strain in every direction: at once, or by time'),
  ageing: ageingTable.optional().describe('How its moduli and viscosity change with time'),
});

export const schema = keys({
  type: z.literal('mean-field'),
  scheme: z.enum(schemeNames).optional().describe('Chosen to suit the phases by default'),
  matrix: z.string().optional().describe('It fills the rest. A polycrystal has none'),
  inclusions: z.array(inclusion).min(1).describe('Families of ellipsoids'),
  tangent: z.enum(tangents).optional().describe("How the matrix's tangent is made isotropic"),
  linearization: z.enum(['affine', 'secant']).optional().describe('For translated fields'),
  form: z
    .enum(['adaptive', 'incremental', 'total', 'interaction', 'internal-variables'])
    .optional()
    .describe('The first three for incrementally-affine, the others for the secant schemes'),
  yieldReduction: z.boolean().optional().describe("Multiplies the matrix's yield by its fraction"),
  ageing: ageingTable.optional().describe("How the matrix's moduli and viscosity change with time"),
  timeScale: positive('For affine: the usual step; the first one by default').optional(),
  floor: positive('For self-consistent flow: the least viscous compliance over the mean one')
    .max(1)
    .optional(),
  divisions: z
    .int()
    .min(4)
    .max(16)
    .default(4)
    .describe('An orientation tensor becomes up to 2 divisions² + 1 directions'),
});

export type MeanFieldSpec = z.output<typeof schema>;
export type InclusionSpec = z.output<typeof inclusion>;

/** The keys that only some schemes take. */
export const optionNames = [
  'tangent',
  'linearization',
  'form',
  'yieldReduction',
  'ageing',
  'timeScale',
  'floor',
] as const;

export type Options = Pick<MeanFieldSpec, (typeof optionNames)[number]>;
