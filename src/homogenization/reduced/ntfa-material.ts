import type { Outcome, Points, Step } from '../../material/material';
import type { ReducedModel } from './model';
import { NtfaLaw } from './ntfa-law';
import { TrainedMaterial } from './trained';

/** Shows the law the last iterate of its caller, which is a far better guess than the last step. */
export class NtfaMaterial extends TrainedMaterial {
  private readonly ntfa: NtfaLaw;
  private last: Step | undefined;

  constructor(model: ReducedModel) {
    const law = new NtfaLaw(model);
    super(law, { type: 'ntfa', model });
    this.ntfa = law;
  }

  override update(step: Step, points: Points): Outcome {
    const { ntfa, last } = this;
    const isAlone = step.economy?.group === Infinity && points.count === 1;
    const isSameStep =
      last?.time === step.time &&
      last.dt === step.dt &&
      last.temperatureChange === step.temperatureChange;
    ntfa.resumes = isAlone && step.iterating && isSameStep && ntfa.earlier === points.trial;
    ntfa.earlier = points.trial;
    ntfa.next = 0;
    this.last = step;
    return super.update(step, points);
  }
}
