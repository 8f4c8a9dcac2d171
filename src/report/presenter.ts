/** Watches a run, and then says what there is to show of it. */

import type { AnalysisType } from '../analysis/definition';
import type { MaterialSpecs } from '../catalogue/library';
import type { Table } from '../io/csv';
import type { VoxelImage } from '../mesh/image';
import type { Mesh } from '../mesh/mesh';
import type { Presentation, Scene } from './model';
import { type Budget, FieldCollector, type GroupNamer } from './series';
import { type Assignment, assignmentsOf, namesOf, shapeScene, withSpacing } from './shapes';

/** The keys of a result that have a view of their own, in whichever analysis they appear. */
export interface Presented {
  readonly backend: string;
  readonly warnings: readonly string[];
  readonly stopped?: string;
  readonly stiffness?: number[][];
  readonly thickness?: number;
  readonly model?: { readonly formulation?: unknown };
  readonly solver?: unknown;
  readonly layouts?: Record<string, { phases: Record<string, string> }>;
}

export interface JobSource {
  readonly title: string;
  readonly text: string;
}

const mostTableEntries = 300_000;

/** With every so many rows, and the last, where a table is too long for a page. */
export function boundedTables(tables: Readonly<Record<string, Table>>): {
  tables: Record<string, Table>;
  omissions: string[];
} {
  const omissions: string[] = [];
  const entries = Object.entries(tables).map(([name, { columns, rows }]): [string, Table] => {
    const step = Math.ceil((rows.length * columns.length) / mostTableEntries);
    if (step <= 1) return [name, { columns, rows }];
    omissions.push(
      `Of ${name}, one row in ${step} is shown, so peaks may be missed. The file holds all.`,
    );
    return [
      name,
      { columns, rows: rows.filter((_, i) => i % step === 0 || i === rows.length - 1) },
    ];
  });
  return { tables: Object.fromEntries(entries), omissions };
}

/** An optimized layout comes before the shell that it serves. */
const rankOf = ({ title }: Scene): number => (title.startsWith('layout') ? 0 : 1);

export class Presenter {
  readonly fields: FieldCollector;
  private readonly cells = new Map<string, Mesh | VoxelImage>();

  constructor(
    private readonly materials: MaterialSpecs,
    private readonly budget: Budget,
  ) {
    this.fields = new FieldCollector(budget);
  }

  addCell(material: string, shape: Mesh | VoxelImage): void {
    if (!this.cells.has(material)) this.cells.set(material, shape);
  }

  present(kind: AnalysisType, result: Presented, job: JobSource): Presentation {
    const { backend, warnings, stopped, stiffness, thickness, model, solver } = result;
    const { tables, omissions } = boundedTables(kind.tables(result));
    const microstructures = [...this.cells].flatMap(([name, shape]) => {
      const spaced = withSpacing(shape, this.specOf(name).spacing);
      const scene = shapeScene(name, spaced, this.phasesOf(name), this.budget);
      if (!scene) omissions.push(`The cell "${name}" is too large to show.`);
      return scene ?? [];
    });
    return {
      title: job.title,
      job: job.text,
      analysis: kind.type,
      backend,
      warnings,
      stopped,
      summary: kind.summary(result),
      tables,
      details: { model, solver },
      elasticity: stiffness && { stiffness, thickness },
      microstructures,
      scenes: this.fields.scenes(this.namer(result)).sort((a, b) => rankOf(a) - rankOf(b)),
      omissions: [...omissions, ...this.fields.omissions()],
    };
  }

  namer({ model, layouts }: Pick<Presented, 'model' | 'layouts'> = {}): GroupNamer {
    return (kind, source, count) => {
      const groups = Object.keys(model?.formulation ?? {});
      if (kind === 'section') return groups.length >= count ? { names: groups } : {};
      if (layouts) {
        const used = Object.values(layouts).flatMap(({ phases }) => Object.entries(phases));
        return { names: Object.assign([], Object.fromEntries(used)) };
      }
      const owners = [...this.cells].filter(([, shape]) => shape.source === source);
      if (owners.length !== 1) return groups.length === count ? { names: groups } : {};
      // A mesh drops its pores, and a cell of voxels keeps them.
      const all = this.phasesOf(owners[0][0]);
      const solid = all.filter(([, material]) => material !== 'void');
      const own = [all, solid].find(({ length }) => length === count);
      return own ? namesOf(own) : groups.length === count ? { names: groups } : {};
    };
  }

  private specOf(material: string): { phases?: unknown; spacing?: unknown } {
    return this.materials[material] ?? {};
  }

  private phasesOf(material: string): Assignment[] {
    return assignmentsOf(this.specOf(material).phases);
  }
}
