import type { Body } from './body';
import { lockingTypes } from './formulation';

/** The formulation that each section got, for the result. Warns where locking was not avoided. */
export function reportFormulations(
  body: Body,
  warn: (message: string) => void,
): Record<string, 'standard' | 'b-bar'> {
  return Object.fromEntries(
    body.sections.map((section) => {
      const { name, formulation, material } = section;
      const blocks = body.blocksOf(section);
      const stiff = blocks.find((block) => lockingTypes.includes(block.type));
      const needsRelief = formulation === 'b-bar' || material.incompressibility !== 'none';
      if (stiff && needsRelief && formulation !== 'standard')
        warn(
          `"${name}" of ${body.mesh.source} is meshed with ${stiff.type} elements, which are too stiff in plastic flow and in nearly incompressible materials, with or without B-bar. Use quadratic elements, or accept these with "formulation: standard".`,
        );
      return [name, blocks.some((block) => block.bBar) ? 'b-bar' : 'standard'];
    }),
  );
}
