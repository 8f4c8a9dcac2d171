import type { Step } from './material';

/** What an expensive material may do to save work while its caller iterates. */
export interface Economy {
  /**
   * Each run of this many points is alike, and always updated together, so it may share work.
   * Infinity means that the batch is the only one, so work may be kept from call to call.
   */
  readonly group: number;
  /** The relative error that is accepted in its local fields; that of its stress is far less. */
  readonly tolerance?: number;
}

export interface EconomicalStep extends Step {
  readonly economy?: Economy;
}

export function withEconomy(step: Step, economy: Economy): EconomicalStep {
  return { ...step, economy };
}
