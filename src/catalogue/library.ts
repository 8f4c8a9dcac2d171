import { blaming, InputError } from '../base/errors';
import { requireWithin } from '../base/limits';
import { kindOf, parse } from '../base/schema';
import { suggestion } from '../base/wording';
import type { BuildContext, FittedRange, MaterialType } from '../material/definition';
import { type Form, inForm } from '../material/forms';
import type { Material } from '../material/material';
import { isPlate, type PlateMaterial } from '../material/plate';
import type { VoxelImage } from '../mesh/image';
import type { Mesh } from '../mesh/mesh';
import { expandPreset } from './expand-preset';
import { materialTypes } from './types';

/** The materials of a job, as it describes them. */
export type MaterialSpecs = Readonly<Record<string, unknown>>;

export type Resources = Omit<BuildContext, 'material' | 'scaled' | 'onShape' | 'onRange'> & {
  readonly onCell?: (material: string, shape: Mesh | VoxelImage) => void;
};

/** The type of a material, and its checked keys with those of its preset and the defaults. */
export function interpret(given: unknown): { kind: MaterialType; spec: unknown } {
  const whole = expandPreset(given);
  const kind = kindOf(materialTypes, whole);
  return { kind, spec: parse(kind.schema, whole) };
}

/** A name under which any library of the job builds a material with some keys replaced. */
export function variantOf(name: string, changes: object): string {
  return `${name}\0${JSON.stringify(changes)}`;
}

/** A name under which any library of the job gives a material, or a variant, in a form. */
export function formOf(name: string, form: Form): string {
  return `${name}\x01${JSON.stringify(form)}`;
}

/** The job's own name for a variant or a form. */
export function baseOf(variant: string): string {
  return variant.split('\x01')[0].split('\0')[0];
}

/** Builds the materials of a job when they are first named, and each only once. */
export class MaterialLibrary {
  /** Of the fitted materials. A saved one tells its own when it is built. */
  readonly ranges = new Map<string, FittedRange>();
  private readonly built = new Map<string, Material>();

  constructor(
    readonly specs: MaterialSpecs,
    private readonly resources: Resources,
  ) {}

  /** Checks the keys of every material, so that a slip shows before any long work. */
  async check(): Promise<void> {
    for (const [name, spec] of Object.entries(this.specs))
      await blaming(['materials', name], () => interpret(spec));
  }

  /** A solid. `within` lists the materials that are waiting for this one. */
  async material(name: string, within: readonly string[] = []): Promise<Material> {
    const material = await this.solidOrPlate(name, within);
    if (!isPlate(material)) return material;
    throw new InputError(
      `"${name}" is a plate, with curvatures and moments, but a solid is needed here`,
      {
        remedy: 'Use a plate cell in homogenize, or in a structure with a surface mesh',
      },
    );
  }

  async plate(name: string): Promise<PlateMaterial> {
    const material = await this.solidOrPlate(name);
    if (isPlate(material)) return material;
    throw new InputError(
      `"${name}" is a solid, which has no thickness, but a surface mesh is a shell and needs a plate`,
      {
        remedy: `Name a material such as { type: plate-cell, plies: { material: ${name}, thickness: 1 } }, or mesh the part with solid elements`,
      },
    );
  }

  async solidOrPlate(variant: string, within: readonly string[] = []): Promise<Material> {
    const known = this.built.get(variant);
    if (known) return known;
    const [base, form] = variant.split('\x01') as [string, string?];
    if (form) {
      const plain = await this.material(base, within);
      const formed = inForm(plain, JSON.parse(form) as Form, this.resources.warn);
      this.built.set(variant, formed);
      return formed;
    }
    const [name, changes = '{}'] = variant.split('\0');
    if (!Object.hasOwn(this.specs, name))
      throw new InputError(`there is no material "${name}"`, {
        remedy: suggestion(name, Object.keys(this.specs)),
      });
    if (within.includes(name))
      throw new InputError(`a material contains itself: ${[...within, name].join(' → ')}`, {
        remedy: 'Name another material here',
      });

    requireWithin('materialDepth', within.length + 1);

    const material = await this.build(name, within, (own) => ({
      ...own,
      ...(JSON.parse(changes) as object),
    }));
    this.built.set(variant, material);
    return material;
  }

  private build(
    name: string,
    within: readonly string[],
    adjust: (spec: Record<string, number>) => unknown,
  ): Promise<Material> {
    const waiting = [...within, name];
    return blaming(['materials', name], () => {
      const { kind, spec } = interpret(this.specs[name]);
      return kind.create(adjust(spec as Record<string, number>), {
        ...this.resources,
        onShape: (shape) => this.resources.onCell?.(name, shape),
        // A fit in this job is newer than the file.
        onRange: (range) => this.ranges.set(name, this.ranges.get(name) ?? range),
        material: (inner) => this.material(inner, waiting),
        scaled: (inner, parameter, factor) =>
          this.build(inner, waiting, (own) => ({ ...own, [parameter]: factor * own[parameter] })),
      });
    });
  }
}
