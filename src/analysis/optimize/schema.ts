import * as z from 'zod';
import { keys, nonNegative, perAxis, real, triple } from '../../base/schema';
import { bendingSchema } from '../../homogenization/plate/plate-body';
import { frameKeys } from '../../material/frames';
import { largeRotationsSchema } from '../shell/model';
import { setSchema } from '../structure/sections';
import { shellStepSchema } from '../structure/steps';

const cellSchema = keys({
  materials: z
    .tuple([z.string(), z.string()])
    .describe('Voxel values 0 and 1; the volume limit is on the second'),
  voxels: triple(z.int().min(1).max(512)).describe('Along x, y and the thickness'),
  size: perAxis(z.number().positive(), "The cell's length, width and thickness"),
  bending: bendingSchema,
});

const sectionSchema = keys({
  set: setSchema,
  material: z
    .string()
    .optional()
    .describe('A given plate; without it, the section gets a designed cell of its own'),
  ...frameKeys,
});

const weight = z.number().default(0);

const objectiveSchema = z.union(
  [
    z.literal('compliance'),
    keys({
      displacement: z
        .array(
          keys({
            set: setSchema,
            x: weight,
            y: weight,
            z: weight,
            rx: weight,
            ry: weight,
            rz: weight,
          }),
        )
        .min(1)
        .describe('Weights on the mean motions of node sets, which are added up'),
      target: real('The wanted sum; without it, the sum is made as large as can be').optional(),
    }),
  ],
  { error: 'must be compliance, or { displacement, target }' },
);

export const optimizeSchema = keys({
  type: z.literal('optimize'),
  mesh: z.string().describe('A surface mesh'),
  cell: cellSchema,
  sections: z
    .array(sectionSchema)
    .min(1)
    .optional()
    .describe('By default the whole shell has one designed cell'),
  steps: z.array(shellStepSchema).min(1).describe('The objective is taken at the end of the last'),
  largeRotations: largeRotationsSchema,
  objective: objectiveSchema,
  volume: z.number().positive().max(1).describe('The largest share of the second material'),
  limit: z
    .enum(['total', 'each'])
    .default('total')
    .describe('Whether that is of all designed cells together'),
  method: z.enum(['auto', 'optimality-criteria', 'mma']).default('auto'),
  iterations: z
    .int()
    .min(0)
    .max(1e5)
    .default(200)
    .describe('At most; it may be raised when resuming'),
  tolerance: nonNegative(
    'The relative change of the objective over five designs at which it has settled',
  ).default(1e-4),
  filter: z
    .number()
    .min(0)
    .max(16)
    .default(1.5)
    .describe('The radius of the density filter, in voxels'),
  sharpness: z
    .number()
    .min(0)
    .max(64)
    .default(32)
    .describe('The steepness that the projection to 0 and 1 reaches; 0 for none'),
  penalty: nonNegative("RAMP's parameter for the stiffness of a mixture").default(8),
  move: z
    .number()
    .positive()
    .max(1)
    .default(0.2)
    .describe('The most that a variable changes in one iteration'),
  start: z
    .union([z.array(z.number().min(0).max(1)), z.string()], {
      error: 'must be a list of shares, or an image',
    })
    .optional()
    .describe(
      'The share of each layer from the bottom up, or an image; by default an uneven mixture',
    ),
  seed: z.int().default(1).describe('Of that unevenness'),
  sensitivities: z
    .boolean()
    .default(false)
    .describe("Writes the derivatives of each cell's moduli by every voxel's share"),
});

export type OptimizeSpec = z.output<typeof optimizeSchema>;
