import type * as z from 'zod';
import { cell } from '../homogenization/cell/definition';
import type { MaterialType } from '../material/definition';
import { lawTypes } from '../material/laws';

const all = [...lawTypes, cell] as const;

/** Every `type` of material that a job can name. */
export const materialTypes: readonly MaterialType[] = all;

/** A material as a job describes it. */
export type MaterialSpec = z.input<(typeof all)[number]['schema']>;
