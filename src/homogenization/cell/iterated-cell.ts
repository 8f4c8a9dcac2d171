import type { Kinematics } from '../../material/kinematics';
import type {
  Energies,
  Heat,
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
import { meanEnergies } from '../../material/phases';
import type { MeshFields } from '../../mesh/fields';
import { cellFields } from './fields';
import { type CellProblem, NonlinearCell } from './nonlinear-cell';
import { phasePointsOf } from './phase-points';
import { CellStateLayout } from './state';

/** What all forms of one cell have in common. */
export interface CellTraits extends Pick<Material, 'properties' | 'incompressibility'> {
  readonly microstructure: Microstructure;
}

/** A cell that is solved by Newton's method at each point: as it is, with heat, or at finite strain. */
export class IteratedCell implements HeatedMaterial {
  readonly linear: boolean = false;
  readonly expensive: boolean = true;
  readonly symmetric: boolean;
  readonly incompressibility: Incompressibility;
  readonly state: readonly StateField[];
  readonly microstructure: Microstructure;
  private readonly layout: CellStateLayout;
  private solver: NonlinearCell | undefined;

  constructor(
    readonly kinematics: Kinematics,
    private readonly problem: CellProblem,
    private readonly traits: CellTraits,
  ) {
    const { domain, body } = problem;
    this.symmetric = body.sections.every(({ material }) => material.symmetric);
    this.incompressibility = traits.incompressibility;
    this.layout = new CellStateLayout(problem);
    this.state = this.layout.fields;
    this.microstructure = {
      ...traits.microstructure,
      localFields: (...at): MeshFields => {
        const { unknowns, points } = this.solved().localValues(...at);
        return cellFields(domain, body, unknowns, points);
      },
      phasePoints: (...at) => phasePointsOf(domain, body, this.solved().localValues(...at).points),
    };
  }

  properties(): Properties {
    return this.traits.properties();
  }

  update(step: Step, points: Points): Outcome {
    return this.solved().update(step, points);
  }

  updateWithHeat(step: Step, points: Points, heat: Heat): Outcome {
    return this.solved().update(step, points, heat);
  }

  energies(step: Step, points: Points): Energies | undefined {
    return meanEnergies(this, step, points);
  }

  /** Made on first use, since `homogenize` needs none. */
  private solved(): NonlinearCell {
    return (this.solver ??= new NonlinearCell(this.problem, this.layout));
  }
}
