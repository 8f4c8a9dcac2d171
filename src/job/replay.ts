/** Opens the cell of a part's point: the steps that the point took are taken again, on it alone. */

import type { AnalysisContext } from '../analysis/definition';
import { rounded } from '../base/wording';
import { allocatePoints } from '../material/points';
import type { Presenter } from '../report/presenter';
import type { PointHistory, Replay } from './messages';

export async function replayPoint(
  { material: name, steps, strains }: PointHistory,
  { materials }: AnalysisContext,
  presenter: Presenter,
): Promise<Replay> {
  const material = await materials.material(name);
  const { strainNames, stressNames } = material.kinematics;
  const point = allocatePoints(material, 1);
  // At finite strain a point holds F − 1, under the names of F.
  const unstrained = strainNames.map((component) => Number(/^F(\d)\1$/.test(component)));
  const rows = [[0, ...unstrained, ...point.stress]];
  let stopped: string | undefined;
  for (const [i, step] of steps.entries()) {
    point.strain.set(strains[i]);
    if (material.update(step, point) !== 'converged') {
      stopped = `Solved alone, the cell does not converge at time ${rounded(step.time)}.`;
      break;
    }
    rows.push([
      step.time,
      ...point.strain.map((value, k) => value + unstrained[k]),
      ...point.stress,
    ]);
    const fields = material.microstructure?.localFields?.(step, point, 0);
    if (fields) presenter.fields.add(`cell/${i}`, fields, step.time);
    point.committed.set(point.trial);
  }
  const columns = ['time', ...strainNames, ...stressNames];
  const [scene] = presenter.fields.scenes(presenter.namer());
  return { history: { columns, rows }, scene, stopped };
}
