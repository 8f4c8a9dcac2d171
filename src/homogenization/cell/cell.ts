import { InputError } from '../../base/errors';
import { rounded } from '../../base/wording';
import type { Body, Section } from '../../fe/body';
import { reportFormulations } from '../../fe/report-formulations';
import type { BuildContext } from '../../material/definition';
import { smallStrain } from '../../material/kinematics';
import { LawMaterial } from '../../material/law';
import { ElasticLaw } from '../../material/laws/elastic';
import type {
  Constituent,
  Energies,
  Incompressibility,
  Material,
  Microstructure,
  Outcome,
  Points,
  Properties,
  StateField,
  Step,
} from '../../material/material';
import { incompressibilityOf } from '../../material/parts/elasticity';
import { meanEnergies } from '../../material/phases';
import { slicePoints } from '../../material/points';
import type { MeshFields } from '../../mesh/fields';
import { elementCount } from '../../mesh/mesh';
import { constituentsOf } from './constituents';
import { cellBody, type CellDomain } from './domain';
import { ElasticCell } from './elastic-cell';
import { cellFields } from './fields';
import { NonlinearCell } from './nonlinear-cell';
import { type LocalValues, phasePointsOf } from './phase-points';
import { CellStateLayout } from './state';
import { twoPointProbability } from './two-point';

/** A unit cell as a material. One with linear phases is solved once, and is a law from then on. */
export class Cell implements Material {
  readonly kinematics = smallStrain;
  readonly linear: boolean;
  readonly symmetric: boolean;
  readonly expensive: boolean;
  readonly incompressibility: Incompressibility;
  readonly state: readonly StateField[];
  readonly microstructure: Microstructure;
  readonly body: Body;
  readonly elastic: ElasticCell;
  private readonly layout: CellStateLayout;
  private solver: NonlinearCell | LawMaterial | undefined;

  constructor(
    readonly domain: CellDomain,
    sections: readonly Section[],
    { core, warn }: BuildContext,
    voids: readonly Constituent[] = [],
  ) {
    const phases = sections.map((section) => section.material);
    this.linear = phases.every((phase) => phase.linear);
    this.symmetric = phases.every((phase) => phase.symmetric);
    this.expensive = !this.linear;
    this.body = cellBody(core, domain, this.kinematics, sections);
    this.layout = new CellStateLayout(this.body);
    this.state = this.linear ? [] : this.layout.fields;

    const constituents = [...constituentsOf(this.body, domain.volume), ...voids];
    checkFilling(
      domain,
      constituents.reduce((sum, { fraction }) => sum + fraction, 0),
      warn,
    );
    this.elastic = new ElasticCell(domain, this.body);
    const flows = phases.some((phase) => !phase.linear && phase.incompressibility !== 'none');
    this.incompressibility = incompressibilityOf(this.elastic.properties.stiffness, flows);

    this.microstructure = {
      constituents,
      description: {
        elements: elementCount(domain.mesh),
        unknowns: this.body.kernels.nodalSize,
        size: domain.box.size.slice(0, domain.mesh.dimension),
        ...domain.description,
        formulation: reportFormulations(this.body, warn),
        solver: this.elastic.response.stiffness.method,
      },
      elasticFields: (strain): MeshFields => this.elastic.fields(strain, 0),
      localFields: (step, points, point): MeshFields => {
        const local = this.localValues(step, points, point);
        return cellFields(domain, this.body, local.unknowns, local.points);
      },
      phasePoints: (...at) => phasePointsOf(domain, this.body, this.localValues(...at).points),
      twoPointProbability: (distances) => twoPointProbability(domain, sections, distances),
    };
  }

  properties(): Properties {
    return this.elastic.properties;
  }

  update(step: Step, points: Points): Outcome {
    return this.pointSolver().update(step, points);
  }

  energies(step: Step, points: Points): Energies | undefined {
    const solver = this.pointSolver();
    if (solver instanceof NonlinearCell) return meanEnergies(this, step, points);
    return solver.energies(step, points);
  }

  private localValues(step: Step, points: Points, point: number): LocalValues {
    const solver = this.pointSolver();
    if (solver instanceof NonlinearCell) return solver.localValues(step, points, point);
    return this.elastic.localValues(slicePoints(points, point, 1).strain, step.temperatureChange);
  }

  /** Made on first use, since `homogenize` needs none. */
  private pointSolver(): NonlinearCell | LawMaterial {
    const { response, expansion } = this.elastic;
    return (this.solver ??= this.linear
      ? new LawMaterial(new ElasticLaw({ stiffness: response.moduli, expansion }))
      : new NonlinearCell(this.domain, this.body, this.layout, response));
  }
}

export function checkFilling(
  { mesh }: CellDomain,
  filled: number,
  warn: BuildContext['warn'],
): void {
  const share = `${rounded(100 * filled, 6)} % of the cell`;
  if (filled > 1 + 1e-5)
    throw new InputError(`the elements fill ${share}, so some overlap`, {
      file: mesh.source,
      remedy: 'Remove duplicate elements, and cut the inclusions out of the matrix',
    });
  if (filled < 1 - 1e-5)
    warn(`The elements of ${mesh.source} fill ${share}. The rest is taken as pores.`);
}
