import type { Layout } from '../../../runtime/layout.generated.js';
import type { StoredRecord } from '../../../runtime/record.js';

export interface Pass extends StoredRecord<typeof Layout.DenoisePass> {
  /** Before the pass, each variance is raised to this share of the mean around it. */
  readonly pooling: number;
}

// The numbers here come from a search for the lowest relMSE, with the mean kept, on small scenes at 16 samples a pixel.

/** Added to the albedo before dividing by it, since highlights and glow do not darken with it. */
export const ALBEDO_FLOOR = 0.8;

/** Each pass goes on from the last with wider steps, as in the à-trous transform (Dammertz et al. 2010). */
export const PASSES: readonly Pass[] = [
  {
    radius: 3,
    step: 1,
    pooling: 1,
    allowance: 0.21,
    trust: 80,
    colorCost: 0.3,
    albedoCost: 0.68,
    normalCost: 0.25,
    spaceCost: 0.043,
  },
  {
    radius: 2,
    step: 3,
    pooling: 0.15,
    allowance: 0.35,
    trust: 2600,
    colorCost: 0.15,
    albedoCost: 2,
    normalCost: 1,
    spaceCost: 0.02,
  },
  {
    radius: 2,
    step: 7,
    pooling: 0.34,
    allowance: 0.7,
    trust: 10,
    colorCost: 0.75,
    albedoCost: 2,
    normalCost: 0.5,
    spaceCost: 0.02,
  },
];
