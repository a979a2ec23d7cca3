import type { Vec3 } from '../../../domain/matrix.js';
import type { Plugin } from '../xml/plugin.js';

export interface Coefficients {
  readonly scattering: Vec3;
  readonly absorption: Vec3;
}

/**
 * Per millimetre, as the isotropic media that look the same. From Jensen, Marschner, Levoy and Hanrahan, "A Practical
 * Model for Subsurface Light Transport" (2001).
 */
const MEASURED: Readonly<Record<string, Coefficients>> = {
  apple: { scattering: [2.29, 2.39, 1.97], absorption: [0.003, 0.0034, 0.046] },
  chicken1: { scattering: [0.15, 0.21, 0.38], absorption: [0.015, 0.077, 0.19] },
  chicken2: { scattering: [0.19, 0.25, 0.32], absorption: [0.018, 0.088, 0.2] },
  cream: { scattering: [7.38, 5.47, 3.15], absorption: [0.0002, 0.0028, 0.0163] },
  ketchup: { scattering: [0.18, 0.07, 0.03], absorption: [0.061, 0.97, 1.45] },
  marble: { scattering: [2.19, 2.62, 3], absorption: [0.0021, 0.0041, 0.0071] },
  potato: { scattering: [0.68, 0.7, 0.55], absorption: [0.0024, 0.009, 0.12] },
  skimmilk: { scattering: [0.7, 1.22, 1.9], absorption: [0.0014, 0.0025, 0.0142] },
  skin1: { scattering: [0.74, 0.88, 1.01], absorption: [0.032, 0.17, 0.48] },
  skin2: { scattering: [1.09, 1.59, 1.79], absorption: [0.013, 0.07, 0.145] },
  spectralon: { scattering: [11.6, 20.4, 14.9], absorption: [0, 0, 0] },
  wholemilk: { scattering: [2.55, 3.21, 3.77], absorption: [0.0011, 0.0024, 0.014] },
};

/** The coefficients that a medium's `material` names. */
export function measuredIn(medium: Plugin): Coefficients | undefined {
  const name = medium.text('material');
  if (name === undefined) return undefined;
  if (Object.hasOwn(MEASURED, name.toLowerCase())) return MEASURED[name.toLowerCase()];
  medium.warn(`the measured medium "${name}" is not supported; the coefficients given, or grey, stand in`);
  return undefined;
}
