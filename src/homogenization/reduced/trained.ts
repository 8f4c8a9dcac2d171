import type { Law } from '../../material/law';
import { LawMaterial } from '../../material/law';
import type { Material, Microstructure } from '../../material/material';

/** A law whose parameters come from training on another material. */
export class TrainedMaterial extends LawMaterial {
  microstructure?: Microstructure;
  /** What the training found, for the result file. */
  report: Readonly<Record<string, unknown>> = {};

  /** `description` builds the same material again, without training. */
  constructor(
    law: Law,
    readonly description: object,
  ) {
    super(law);
  }
}

export function isTrained(material: Material): material is TrainedMaterial {
  return material instanceof TrainedMaterial;
}
