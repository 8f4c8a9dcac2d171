import { InputError } from '../../base/errors';
import type { Section } from '../../fe/body';
import { bodyFields } from '../../fe/fields';
import { reportFormulations } from '../../fe/report-formulations';
import type { BuildContext } from '../../material/definition';
import type {
  Constituent,
  Incompressibility,
  Microstructure,
  Outcome,
  Points,
  Properties,
  StateField,
  Step,
} from '../../material/material';
import { curvatures, type PlateMaterial, plateKinematics } from '../../material/plate';
import { slicePoints } from '../../material/points';
import { deficientRows } from '../../math/dense';
import type { MeshFields } from '../../mesh/fields';
import { elementCount } from '../../mesh/mesh';
import { checkFilling } from '../cell/cell';
import { constituentsOf } from '../cell/constituents';
import type { CellDomain } from '../cell/domain';
import { type Bending, PlateBody } from './plate-body';
import {
  freeStrains,
  type PlateResponse,
  PlateTests,
  type SolidModuli,
  solidModuliOf,
  stressOf,
  superposed,
} from './plate-tests';

const shearDefinition =
  'the energy of a shear strain with the mean rotation of the solid held: 5/6 G h for a homogeneous plate';

/** A plate cell as a material. It is solved once, and is a linear law from then on. */
export class PlateCell implements PlateMaterial {
  readonly kinematics = plateKinematics;
  readonly linear: boolean = true;
  readonly symmetric: boolean = true;
  readonly expensive: boolean = false;
  readonly incompressibility: Incompressibility = 'none';
  readonly state: readonly StateField[] = [];
  readonly microstructure: Microstructure;
  readonly moduli: PlateResponse;
  readonly thickness: number;
  private readonly cell: PlateBody;
  private readonly phases: readonly SolidModuli[];

  constructor(
    private readonly domain: CellDomain,
    sections: readonly Section[],
    bending: Bending,
    { core, warn }: BuildContext,
    voids: readonly Constituent[],
  ) {
    this.thickness = domain.box.size[2];
    this.cell = new PlateBody(core, domain, sections, bending);
    const { body } = this.cell;
    const constituents = [...constituentsOf(body, domain.volume), ...voids];
    checkFilling(
      domain,
      constituents.reduce((sum, { fraction }) => sum + fraction, 0),
      warn,
    );
    this.phases = body.blocks.map(({ section }) => solidModuliOf(section.material.properties()));
    this.moduli = new PlateTests(this.cell).run(this.phases);
    this.requireStiffness();

    const shears = this.phases.map(
      ({ stiffness }) => stiffness[21] + stiffness[28] + stiffness[35],
    );
    const softest = body.blocks[shears.indexOf(Math.min(...shears))].section;
    if (Math.min(...shears) < 1e-4 * Math.max(...shears))
      warn(
        `"${softest.name}" of ${domain.mesh.source} is very soft, and takes the transverse shear stiffness down with it even where stiffer parts could carry the shear. If it stands for pores, make it "void".`,
      );

    this.microstructure = {
      constituents,
      description: {
        elements: elementCount(domain.mesh),
        unknowns: body.kernels.nodalSize,
        size: domain.box.size,
        ...domain.description,
        formulation: reportFormulations(body, warn),
        bending,
        transverseShear: shearDefinition,
      },
      elasticFields: (strain): MeshFields => this.fields(strain, 0),
      localFields: (step, points, point): MeshFields =>
        this.fields(slicePoints(points, point, 1).strain, step.temperatureChange),
    };
  }

  properties(): Properties {
    const { body } = this.cell;
    const phases = body.sections.map(({ material }) => material.properties());
    const mean = (key: 'density' | 'heatCapacity'): number | undefined =>
      phases.every((phase) => phase[key] !== undefined)
        ? body.sections.reduce(
            (total, section, i) => total + (phases[i][key] ?? 0) * body.volumeOf(section),
            0,
          ) / this.domain.volume
        : undefined;
    return {
      stiffness: this.moduli.stiffness,
      expansion: phases.every(({ expansion }) => expansion) ? freeStrains(this.moduli) : undefined,
      heatCapacity: mean('heatCapacity'),
      density: mean('density'),
    };
  }

  update(step: Step, { count, strain, stress, tangent }: Points): Outcome {
    const { stiffness, thermal } = this.moduli;
    for (let p = 0; p < count; p++) {
      for (let i = 0; i < 8; i++) {
        let value = -thermal[i] * step.temperatureChange;
        for (let j = 0; j < 8; j++) value += stiffness[8 * i + j] * strain[8 * p + j];
        stress[8 * p + i] = value;
      }
      tangent?.set(stiffness, 64 * p);
    }
    return 'converged';
  }

  private fields(plateStrain: Float64Array, temperatureChange: number): MeshFields {
    const { cell } = this;
    const unknowns = superposed(this.moduli.modes, [...plateStrain, temperatureChange]);
    const points = cell.body.blocks.map((block) => {
      const strain = cell.strain(block, unknowns, new Float64Array(6 * block.weights.length));
      return { strain, stress: stressOf(this.phases[block.index], strain, temperatureChange) };
    });
    return bodyFields(cell.body, cell.displacement(unknowns), points, 'phase');
  }

  /** With pores, a connected mesh can still fail to carry some load across the cell. */
  private requireStiffness(): void {
    const h = this.thickness;
    const softest = Math.min(...this.phases.map(({ stiffness }) => stiffness[21]));
    const least = (row: number): number =>
      1e-10 * softest * (curvatures.includes(row) ? h ** 3 : h);
    const shifted = this.moduli.stiffness.map((x, at) => (at % 9 === 0 ? x - least(at / 9) : x));
    const weak = deficientRows(shifted, 8, 1e-13).map((row) => plateKinematics.strainNames[row]);
    if (weak.length > 0)
      throw new InputError(`the plate offers no resistance to ${weak.join(', ')}`, {
        file: this.domain.mesh.source,
        remedy: 'Its solid must run through the cell along x and y: fill the gaps',
      });
  }
}
