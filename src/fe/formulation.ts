import * as z from 'zod';
import { elementShapes, type ElementType } from '../core/elements';
import type { Incompressibility } from '../material/material';

export const formulationSchema = z
  .enum(['auto', 'standard', 'b-bar'])
  .default('auto')
  .describe('standard: fully integrated; b-bar: free of volumetric locking; auto: as needed');

export type Formulation = z.output<typeof formulationSchema>;

/** Their strain is constant, at least across a wedge's triangles, so B-bar cannot free them. */
export const lockingTypes: readonly ElementType[] = ['tri3', 'tet4', 'wedge6'];

/**
 * Quadratic triangles and tetrahedra cope with plastic flow as they are, and a constant dilatation
 * costs them an order of accuracy; so `auto` gives them B-bar only for rubber-like materials.
 */
export function usesBBar(
  formulation: Formulation,
  incompressibility: Incompressibility,
  type: ElementType,
): boolean {
  if (elementShapes[type].points === 1) return false;
  if (formulation !== 'auto') return formulation === 'b-bar';
  if (type === 'tri6' || type === 'tet10') return incompressibility === 'elastic';
  return incompressibility !== 'none';
}
