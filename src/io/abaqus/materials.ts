/** The materials of a deck, as a job would describe them. */

import type { InputError } from '../../base/errors';
import type { FileMaterial } from '../../mesh/mesh';
import type { Keyword } from './keywords';

const understood = ['elastic', 'plastic', 'expansion', 'conductivity', 'density', 'specificheat'];

/** Keywords that belong to the *Material above them, but have no effect here. */
const harmless = [
  'depvar',
  'damping',
  'useroutputvariables',
  'inelasticheatfraction',
  'latentheat',
  'failstress',
  'failstrain',
];
const others =
  /^(hyper|hypo|visco|creep|damage|user(material|definedfield)|ratedependent|potential|cyclichardening|druckerprager|mohrcoulomb|concrete|brittle|cap|clay|castiron|crushable|porous|swelling|mullins|deformationplasticity|anisotropichyper|trs|eos|lowdensity|(uni|bi)axial|planar|volumetric|shear|anneal)/;

export function isMaterialOption({ name }: Keyword): boolean {
  return understood.includes(name) || harmless.includes(name) || others.test(name);
}

/** Nothing in the material is read until a job asks for it, so a job can replace one that we cannot read. */
export function materialOf(
  name: string,
  section: Keyword,
  keywords: readonly Keyword[],
): FileMaterial['describe'] {
  return (warn) => {
    const start = keywords.findIndex(
      (keyword) =>
        keyword.name === 'material' &&
        keyword.parameters.get('name')?.toLowerCase() === name.toLowerCase(),
    );
    const replace = 'Give the cell "phases" with materials of the job';
    if (start < 0) throw section.error(`there is no material "${name}"`, replace);
    const end = keywords.findIndex((keyword, i) => i > start && !isMaterialOption(keyword));
    const options = keywords.slice(start + 1, end < 0 ? undefined : end);
    if (!options.some((option) => option.name === 'elastic'))
      throw keywords[start].error(`the material "${name}" has no *Elastic`, replace);

    const spec: Record<string, unknown> = { type: 'elastic' };
    const note = (option: Keyword, text: string): void =>
      warn(`${option.file}: ${option.title} of the material "${name}" ${text}.`);
    for (const option of options)
      if (understood.includes(option.name))
        Object.assign(
          spec,
          readOption(option, (text) => note(option, text)),
        );
      else if (!harmless.includes(option.name)) note(option, 'is ignored');
    const { specificHeat, ...rest } = spec;
    return typeof specificHeat === 'number' && typeof spec.density === 'number'
      ? { ...rest, heatCapacity: specificHeat * spec.density }
      : rest;
  };
}

const engineeringNames = 'E1 E2 E3 nu12 nu13 nu23 G12 G13 G23'.split(' ');

/** For each number of a card, its row and column in the stiffness. */
export const anisotropicOrder: readonly (readonly [number, number])[] = [0, 1, 2, 3, 4, 5].flatMap(
  (column) => Array.from({ length: column + 1 }, (_, row) => [row, column] as const),
);
const orthotropicOrder = anisotropicOrder.filter(([row, column]) => column < 3 || row === column);

function readOption(option: Keyword, note: (text: string) => void): Record<string, unknown> {
  const rows = option.rows();
  const type = option.option('type') || 'iso';
  /** The constants at the first temperature. A line holds eight, and may lack zeros at its end. */
  const first = (count: number): number[] => {
    const lines = Math.ceil(count / 8);
    if (rows.length < lines)
      throw option.error(`${option.title} needs ${count} numbers`, 'Complete it');
    if (rows.length > Math.ceil((count + 1) / 8))
      note('depends on temperature; only its first values are used');
    return Array.from({ length: count }, (_, i) => rows[Math.floor(i / 8)][i % 8] ?? 0);
  };
  const unsupported = (): InputError =>
    option.error(
      `${option.title} of this type is not supported`,
      'Give the cell "phases" with materials of the job',
    );
  const stiffnessBy = (order: typeof anisotropicOrder): Record<string, unknown> => {
    const stiffness = Array.from({ length: 6 }, () => new Array<number>(6).fill(0));
    first(order.length).forEach((value, i) => {
      const [row, column] = order[i];
      stiffness[row][column] = stiffness[column][row] = value;
    });
    return { stiffness };
  };

  switch (option.name) {
    case 'elastic':
      if (type.startsWith('iso'))
        return Object.fromEntries(first(2).map((value, i) => [['E', 'nu'][i], value]));
      if (type.startsWith('eng'))
        return Object.fromEntries(first(9).map((value, i) => [engineeringNames[i], value]));
      if (type.startsWith('ortho')) return stiffnessBy(orthotropicOrder);
      if (type.startsWith('aniso')) return stiffnessBy(anisotropicOrder);
      throw unsupported();
    case 'plastic':
      if (!/^(|iso.*)$/.test(option.option('hardening')) || rows.length === 0) throw unsupported();
      return plasticityOf(
        option.parameters.has('rate') && Number(option.parameters.get('rate')) > 0 ? [] : rows,
        note,
      );
    case 'density':
      return { density: first(1)[0] };
    case 'specificheat':
      return { specificHeat: first(1)[0] };
    default:
      if (type.startsWith('iso')) return { [option.name]: first(1)[0] };
      if (type.startsWith('ortho')) return { [option.name]: first(3) };
      note('is ignored, since it is neither isotropic nor orthotropic');
      return {};
  }
}

/** Beyond its last point the curve is level, as in Abaqus. */
function plasticityOf(
  rows: readonly number[][],
  note: (text: string) => void,
): Record<string, unknown> {
  if (rows.length === 0) {
    note('is ignored for rates above zero');
    return {};
  }
  const curve = rows.filter((row) => row[2] === rows[0][2]);
  if (curve.length < rows.length) note('depends on temperature; only its first curve is used');
  const [[initial]] = curve;
  const hardening = {
    type: 'table',
    p: curve.map((row) => row[1] ?? 0),
    R: curve.map(([stress]) => stress - initial),
  };
  return { type: 'plastic', yield: initial, ...(curve.length > 1 && { hardening }) };
}
