import { MeshBuilder } from '../../mesh/builder';
import { NumberedGroups } from '../numbered-groups';
import type { Scanner } from '../scanner';
import { type GmshElementType, gmshElementTypes } from './element-types';

/** What both versions of the format hold, and their three kinds of value, in text or binary. */
export class GmshModel {
  readonly builder: MeshBuilder;
  /** The physical groups. */
  readonly groups: NumberedGroups;

  constructor(
    readonly scanner: Scanner,
    readonly binary: boolean,
    private readonly sizeBytes: number,
  ) {
    this.builder = new MeshBuilder(scanner.file);
    this.groups = new NumberedGroups(this.builder);
  }

  int(): number {
    return this.binary ? this.scanner.int32() : this.scanner.integer();
  }

  size(): number {
    return this.binary && this.sizeBytes === 8 ? this.scanner.uint64() : this.int();
  }

  real(): number {
    return this.binary ? this.scanner.float64() : this.scanner.number();
  }

  elementType(code: number): GmshElementType {
    const type = gmshElementTypes[code];
    if (type && type.name === undefined) return type;
    throw this.scanner.error(
      `${type?.name ?? `elements of Gmsh type ${code}`} are not supported`,
      'Mesh without pyramids at order 1, or at order 2 with Mesh.SecondOrderIncomplete = 1',
    );
  }
}
