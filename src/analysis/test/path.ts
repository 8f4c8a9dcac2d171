/** The load path of a virtual test, as a job describes it. */

import * as z from 'zod';
import { keys, positive, real } from '../../base/schema';
import { gradientNames, piolaNames } from '../../material/finite/kinematics';
import { strainNames, stressNames } from '../../math/voigt';
import { timingKeys } from '../history';

/** `along` and `factor` are the strain and the stress of the test's `direction`. */
export const componentNames = [
  ...strainNames,
  ...stressNames,
  'along',
  'factor',
  ...gradientNames,
  ...piolaNames,
  'temperature',
] as const;

export const finiteNames: readonly Component[] = [...gradientNames, ...piolaNames];

export type Component = (typeof componentNames)[number];
export type Values = Partial<Record<Component, number>>;

function forEach<Schema extends z.ZodType>(
  schema: Schema,
): Record<Component, z.ZodOptional<Schema>> {
  const entries = componentNames.map((name) => [name, schema.optional()]);
  return Object.fromEntries(entries) as Record<Component, z.ZodOptional<Schema>>;
}

const count = z.int().min(1).max(1e7);
const inlineTable = keys({ time: z.array(z.number()).min(1), ...forEach(z.array(z.number())) });

const plainKeys = {
  duration: timingKeys.duration.unwrap().optional(),
  increments: count.optional().describe('Equal steps to report: in a ramp, a cycle or a row'),
  ...forEach(real('The value at the end')),
  cycles: count.optional().describe('Times to go to the named values and back'),
  period: positive('The length of one cycle; 1 by default').optional(),
  shape: z.enum(['triangle', 'sine']).optional().describe('Of a cycle; triangle by default'),
  alternating: z.boolean().optional().describe('Whether a cycle swings as far the other way too'),
  table: z
    .union([z.string(), inlineTable], {
      error: 'must be a CSV file, or lists such as time and e11',
    })
    .optional()
    .describe('Values in time'),
  columns: z
    .array(z.enum(componentNames))
    .min(1)
    .optional()
    .describe('Those of the table to follow'),
  repeat: count.optional().describe('Times to follow the inner path'),
};

export interface SegmentSpec extends z.output<z.ZodObject<typeof plainKeys>> {
  path?: SegmentSpec[];
}

/** Each kind of segment is known by its first key, and takes no others than these. */
const kinds: readonly (readonly string[])[] = [
  ['repeat', 'path'],
  ['path', 'repeat'],
  ['table', 'columns', 'increments'],
  ['cycles', 'period', 'shape', 'alternating', 'increments', ...componentNames],
];
const rampKeys: readonly string[] = ['duration', 'increments', ...componentNames];

/** Says which two of the names control the same component, if any do. */
export function conflictAmong(names: readonly string[]): string | undefined {
  const pairs = [
    ...strainNames.map((name, i) => [name, stressNames[i]]),
    ...gradientNames.map((name, i) => [name, piolaNames[i]]),
    ['along', 'factor'],
  ];
  const both = pairs.find((pair) => pair.every((name) => names.includes(name)));
  return both && `${both.join(' and ')} cannot both be prescribed`;
}

function problemOf(segment: SegmentSpec): string | undefined {
  const given = Object.entries(segment).flatMap(([key, value]) =>
    value === undefined ? [] : [key],
  );
  const kind = kinds.find(([first]) => given.includes(first));
  const stray = given.find((key) => !(kind ?? rampKeys).includes(key));
  if (stray && kind)
    return `${stray} does not go with ${kind[0]}, which takes ${kind.slice(1, 5).join(', ')}`;
  if (stray) return `${stray} needs ${kinds.find((own) => own.includes(stray))?.[0]} beside it`;
  if (segment.repeat && !segment.path) return 'repeat needs a path beside it';
  if (segment.cycles && !componentNames.some((name) => given.includes(name)))
    return 'cycles need a component to change, such as s11';
  const legs = segment.alternating ? 4 : 2;
  if (segment.cycles && (segment.increments ?? 0) % legs !== 0)
    return `the increments of a cycle must be a multiple of ${legs}, so that they reach its peaks`;
  const conflict = conflictAmong(given);
  return conflict && `${conflict}; remove one`;
}

export const segmentSchema: z.ZodType<SegmentSpec, SegmentSpec> = keys({
  ...plainKeys,
  path: z.lazy(() => z.array(segmentSchema).min(1)).optional(),
}).superRefine((segment, context) => {
  const problem = problemOf(segment);
  if (problem) context.addIssue(problem);
});

/** Whether a path names a component of F or P, in a segment or in a table that it holds itself. */
export function namesFiniteStrain(path: readonly SegmentSpec[]): boolean {
  return path.some(({ path: inner = [], table, columns, ...values }) => {
    const given: Partial<Record<Component, unknown>> = typeof table === 'object' ? table : values;
    return (
      namesFiniteStrain(inner) ||
      finiteNames.some((name) => given[name] !== undefined || columns?.includes(name))
    );
  });
}
