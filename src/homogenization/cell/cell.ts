import { InputError } from '../../base/errors';
import { rounded } from '../../base/wording';
import type { Body, Section } from '../../fe/body';
import { reportFormulations } from '../../fe/report-formulations';
import type { BuildContext } from '../../material/definition';
import { finiteStrain } from '../../material/finite/kinematics';
import { type Form, inForm, kinematicsOf, refuseNonlocal } from '../../material/forms';
import { smallStrain } from '../../material/kinematics';
import { LawMaterial } from '../../material/law';
import { ElasticLaw } from '../../material/laws/elastic';
import type {
  Constituent,
  Energies,
  HeatedMaterial,
  Incompressibility,
  Material,
  Microstructure,
  Outcome,
  Points,
  Properties,
  StateField,
  Step,
} from '../../material/material';
import { largestGradient } from '../../material/nonlocal';
import { incompressibilityOf } from '../../material/parts/elasticity';
import { slicePoints } from '../../material/points';
import { heated } from '../../material/thermal/heat';
import type { MeshFields } from '../../mesh/fields';
import { elementCount } from '../../mesh/mesh';
import { constituentsOf } from './constituents';
import { cellBody, type CellDomain } from './domain';
import { ElasticCell } from './elastic-cell';
import { cellFields } from './fields';
import { type CellTraits, IteratedCell } from './iterated-cell';
import type { CellProblem } from './nonlinear-cell';
import { type LocalValues, phasePointsOf } from './phase-points';
import { twoPointProbability } from './two-point';

/** A unit cell as a material. One with linear phases is solved once, and is a law from then on. */
export class Cell implements Material {
  readonly kinematics = smallStrain;
  readonly resolvesNonlocality: boolean = true;
  readonly linear: boolean;
  readonly symmetric: boolean;
  readonly expensive: boolean;
  readonly incompressibility: Incompressibility;
  readonly state: readonly StateField[];
  readonly microstructure: Microstructure;
  readonly body: Body;
  readonly elastic: ElasticCell;
  private readonly phases: readonly Material[];
  private readonly traits: CellTraits;
  private readonly solver: Material;

  constructor(
    readonly domain: CellDomain,
    sections: readonly Section[],
    private readonly context: Pick<BuildContext, 'core' | 'warn'>,
    voids: readonly Constituent[] = [],
  ) {
    const { core, warn } = context;
    const phases = (this.phases = sections.map((section) => section.material));
    this.linear = phases.every((phase) => phase.linear);
    this.body = cellBody(core, domain, this.kinematics, sections);

    const constituents = [...constituentsOf(this.body, domain.volume), ...voids];
    checkFilling(
      domain,
      constituents.reduce((sum, { fraction }) => sum + fraction, 0),
      warn,
    );
    this.elastic = new ElasticCell(domain, this.body);
    const { response, expansion, properties } = this.elastic;
    const flows = phases.some((phase) => !phase.linear && phase.incompressibility !== 'none');
    this.incompressibility = incompressibilityOf(properties.stiffness, flows);

    const local = (step: Step, points: Points, point: number): LocalValues =>
      this.elastic.localValues(slicePoints(points, point, 1).strain, step.temperatureChange);
    const microstructure: Microstructure = {
      constituents,
      description: {
        elements: elementCount(domain.mesh),
        unknowns: this.body.kernels.nodalSize,
        size: domain.box.size.slice(0, domain.mesh.dimension),
        ...domain.description,
        formulation: reportFormulations(this.body, warn),
        solver: response.stiffness.method,
      },
      elasticFields: (strain): MeshFields => this.elastic.fields(strain, 0),
      localFields: (...at): MeshFields => {
        const { unknowns, points } = local(...at);
        return cellFields(domain, this.body, unknowns, points);
      },
      phasePoints: (...at) => phasePointsOf(domain, this.body, local(...at).points),
      twoPointProbability: (distances) => twoPointProbability(domain, sections, distances),
    };
    this.traits = {
      microstructure,
      incompressibility: this.incompressibility,
      properties: () => properties,
    };

    this.solver = this.linear
      ? new LawMaterial(new ElasticLaw({ stiffness: response.moduli, expansion }))
      : new IteratedCell(smallStrain, this.ownProblem(), this.traits);
    ({ state: this.state, symmetric: this.symmetric, expensive: this.expensive } = this.solver);
    this.microstructure = this.solver.microstructure ?? microstructure;
  }

  properties(): Properties {
    return this.elastic.properties;
  }

  update(step: Step, points: Points): Outcome {
    return this.solver.update(step, points);
  }

  energies(step: Step, points: Points): Energies | undefined {
    return this.solver.energies?.(step, points);
  }

  atFiniteStrain(): Material {
    refuseNonlocal(this.phases, 'finite strain');
    return new IteratedCell(finiteStrain, this.problemIn({ type: 'finite' }), this.traits);
  }

  withHeat(): HeatedMaterial | undefined {
    if (this.linear) return undefined;
    refuseNonlocal(this.phases, 'a temperature that follows its heat');
    const { warn } = this.context;
    const forms = this.phases
      .map((phase) => [phase, heated(phase, warn)] as const)
      .filter(([phase]) => !phase.linear);
    return new IteratedCell(
      smallStrain,
      { ...this.ownProblem(), heated: new Map(forms) },
      this.traits,
    );
  }

  private ownProblem(): CellProblem {
    const { domain, body } = this;
    const gradient = largestGradient(this.phases);
    if (gradient === 0)
      return { domain, body, elastic: this.elastic.response, warn: this.context.warn };
    if (domain.description?.boundary !== 'periodic')
      throw new InputError('a cell with a nonlocal phase must be periodic', {
        path: ['boundary'],
        remedy: 'Remove this key, or the key "nonlocal" of the law',
      });
    return this.problemIn({ type: 'nonlocal', gradient });
  }

  private problemIn(form: Form): CellProblem {
    const { domain } = this;
    const { core, warn } = this.context;
    const sections = this.body.sections.map((own) => ({
      ...own,
      material: inForm(own.material, form, warn),
    }));
    return { domain, body: cellBody(core, domain, kinematicsOf[form.type], sections), warn };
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
