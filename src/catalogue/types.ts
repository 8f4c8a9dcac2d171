import type * as z from 'zod';
import { cell } from '../homogenization/cell/definition';
import { laminate } from '../homogenization/laminate/laminate';
import { meanField } from '../homogenization/mean-field/definition';
import { plateCell } from '../homogenization/plate/definition';
import { ntfa } from '../homogenization/reduced/ntfa';
import { rbf } from '../homogenization/reduced/rbf';
import type { MaterialType } from '../material/definition';
import { lawTypes } from '../material/laws';
import type { PresetSpec } from './presets';
import { savedType } from './saved';

const described = [...lawTypes, cell, plateCell, laminate, meanField, ntfa, rbf] as const;
const all = [...described, savedType(described)] as const;

/** Every `type` of material that a job can name. */
export const materialTypes: readonly MaterialType[] = all;

/** A material as a job describes it. */
export type MaterialSpec = z.input<(typeof all)[number]['schema']> | PresetSpec;
