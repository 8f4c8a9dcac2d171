import type * as z from 'zod';
import { cell } from '../homogenization/cell/definition';
import { laminate } from '../homogenization/laminate/laminate';
import { meanField } from '../homogenization/mean-field/definition';
import { plateCell } from '../homogenization/plate/definition';
import type { MaterialType } from '../material/definition';
import { lawTypes } from '../material/laws';
import type { PresetSpec } from './presets';

const all = [...lawTypes, cell, plateCell, laminate, meanField] as const;

/** Every `type` of material that a job can name. */
export const materialTypes: readonly MaterialType[] = all;

/** A material as a job describes it. */
export type MaterialSpec = z.input<(typeof all)[number]['schema']> | PresetSpec;
