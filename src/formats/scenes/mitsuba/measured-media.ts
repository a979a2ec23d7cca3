import { show } from '../../../domain/codec/codec.js';
import { didYouMean } from '../../../domain/codec/nearest.js';
import { scale, type Vec3 } from '../../../domain/matrix.js';
import type { Plugin } from '../xml/plugin.js';

/** Coefficients are per unit of the scene's length. */
export interface Measured {
  readonly scattering: Vec3;
  readonly absorption: Vec3;
  /** The mean cosine of scattering. */
  readonly g: Vec3;
  readonly ior: number;
}

/** The measurements are per millimetre, and Mitsuba multiplies them by this. */
const MM_PER_UNIT = 100;

function measured(absorption: Vec3, scattering: Vec3, g: Vec3, ior: number): Measured {
  return { absorption: scale(absorption, MM_PER_UNIT), scattering: scale(scattering, MM_PER_UNIT), g, ior };
}

/** From Jensen, Marschner, Levoy and Hanrahan, "A Practical Model for Subsurface Light Transport" (2001). */
const fitted = (absorption: Vec3, reducedScattering: Vec3, ior = 1.3): Measured =>
  measured(absorption, reducedScattering, [0, 0, 0], ior);

/** From Narasimhan et al., "Acquiring Scattering Properties of Participating Media by Dilution" (2006). */
const diluted = (absorption: Vec3, scattering: Vec3, g: Vec3): Measured => measured(absorption, scattering, g, 1.33);

const MEASURED: Readonly<Record<string, Measured>> = {
  apple: fitted([0.003, 0.0034, 0.046], [2.29, 2.39, 1.97]),
  // Mitsuba's two chickens absorb a tenth of the red that was measured, and its scenes were made with that.
  chicken1: fitted([0.0015, 0.077, 0.19], [0.15, 0.21, 0.38]),
  chicken2: fitted([0.0018, 0.088, 0.2], [0.19, 0.25, 0.32]),
  cream: fitted([0.0002, 0.0028, 0.0163], [7.38, 5.47, 3.15]),
  ketchup: fitted([0.061, 0.97, 1.45], [0.18, 0.07, 0.03]),
  marble: fitted([0.0021, 0.0041, 0.0071], [2.19, 2.62, 3], 1.5),
  potato: fitted([0.0024, 0.009, 0.12], [0.68, 0.7, 0.55]),
  skimmilk: fitted([0.0014, 0.0025, 0.0142], [0.7, 1.22, 1.9]),
  skin1: fitted([0.032, 0.17, 0.48], [0.74, 0.88, 1.01]),
  skin2: fitted([0.013, 0.07, 0.145], [1.09, 1.59, 1.79]),
  spectralon: fitted([0, 0, 0], [11.6, 20.4, 14.9]),
  wholemilk: fitted([0.0011, 0.0024, 0.014], [2.55, 3.21, 3.77]),

  'apple juice': diluted([0.01296, 0.02374, 0.05218], [0.00257, 0.00311, 0.00413], [0.947, 0.949, 0.945]),
  'budweiser beer': diluted([0.01149, 0.02491, 0.05779], [0.00029, 0.00055, 0.00059], [0.917, 0.956, 0.982]),
  'cappuccino powder': diluted([35.8441, 49.547, 61.0844], [12.2094, 16.4659, 29.2727], [0.849, 0.843, 0.926]),
  chardonnay: diluted([0.01078, 0.01186, 0.024], [0.00021, 0.00033, 0.00048], [0.914, 0.958, 0.975]),
  clorox: diluted([0.00335, 0.01489, 0.0263], [0.02731, 0.03302, 0.03695], [0.912, 0.905, 0.892]),
  coke: diluted([0.10014, 0.16503, 0.2468], [0.00254, 0.00299, 0], [0.965, 0.972, 0]),
  'coors light beer': diluted([0.00616, 0.01398, 0.03498], [0.00062, 0.00127, 0], [0.918, 0.966, 0]),
  'cranberry juice': diluted([0.03944, 0.09422, 0.12426], [0.00196, 0.00238, 0.00301], [0.947, 0.951, 0.974]),
  espresso: diluted([4.79838, 6.57512, 8.84925], [7.78262, 8.1305, 8.53875], [0.907, 0.896, 0.88]),
  gatorade: diluted([0.02479, 0.01929, 0.00888], [0.03668, 0.04488, 0.05742], [0.933, 0.933, 0.935]),
  'grape juice': diluted([0.10404, 0.23958, 0.29325], [0.00138, 0, 0], [0.961, 0, 0]),
  'head & shoulders shampoo': diluted([0.08462, 0.15688, 0.20365], [0.26747, 0.27696, 0.29574], [0.911, 0.896, 0.884]),
  'lemon tea powder': diluted([2.42881, 4.57573, 7.2127], [0.74489, 0.83823, 1.00158], [0.946, 0.946, 0.949]),
  'lowfat chocolate milk': diluted([0.0115, 0.0368, 0.1564], [9.8371, 11.4954, 13.1629], [0.934, 0.927, 0.916]),
  'lowfat milk': diluted([0.00287, 0.00575, 0.0115], [13.1157, 15.4445, 17.9572], [0.932, 0.902, 0.859]),
  'lowfat soy milk': diluted([0.00144, 0.00719, 0.03594], [2.03838, 2.32875, 3.90281], [0.85, 0.853, 0.842]),
  merlot: diluted([0.11632, 0.25191, 0.29434], [0.00081, 0, 0], [0.974, 0, 0]),
  'mint mocha coffee': diluted([3.772, 5.82283, 7.82], [3.51133, 4.14383, 5.59667], [0.91, 0.907, 0.914]),
  'orange juice powder': diluted([0.00145, 0.00344, 0.00786], [0.00193, 0.00213, 0.00226], [0.919, 0.918, 0.922]),
  'pacific ocean surface water': diluted(
    [0.03184, 0.03132, 0.03015],
    [0.0018, 0.00183, 0.00228],
    [0.902, 0.825, 0.914],
  ),
  pepsi: diluted([0.09164, 0.14158, 0.20729], [0.00083, 0.00203, 0], [0.926, 0.979, 0]),
  'pink lemonade powder': diluted([0.00116, 0.00237, 0.0032], [0.00123, 0.00133, 0.00131], [0.902, 0.902, 0.904]),
  'reduced milk': diluted([0.00256, 0.00511, 0.01278], [13.7335, 15.6003, 17.8007], [0.819, 0.797, 0.746]),
  'regular chocolate milk': diluted([0.01006, 0.04313, 0.14375], [10.5685, 13.1416, 15.2202], [0.862, 0.838, 0.806]),
  'regular milk': diluted([0.00153, 0.0046, 0.01993], [18.2052, 20.3826, 22.3698], [0.75, 0.714, 0.681]),
  'regular soy milk': diluted([0.00192, 0.00958, 0.06517], [4.66325, 5.20183, 8.74575], [0.873, 0.858, 0.832]),
  'ruby grapefruit juice': diluted([0.08587, 0.18314, 0.25262], [0.15496, 0.15391, 0.15995], [0.929, 0.929, 0.931]),
  'salt powder': diluted([0.28415, 0.3257, 0.34148], [0.13805, 0.15677, 0.17865], [0.802, 0.793, 0.821]),
  shampoo: diluted([0.01411, 0.04569, 0.06172], [0.00797, 0.00874, 0.01127], [0.91, 0.905, 0.92]),
  sprite: diluted([0.00189, 0.00183, 0.002], [0.00011, 0.00014, 0.00014], [0.943, 0.953, 0.952]),
  'strawberry shampoo': diluted([0.01449, 0.05796, 0.07582], [0.00215, 0.00245, 0.00253], [0.927, 0.935, 0.994]),
  'sugar powder': diluted([0.01264, 0.03105, 0.05012], [0.00282, 0.00315, 0.00393], [0.921, 0.919, 0.931]),
  'suisse mocha powder': diluted([17.502, 27.0044, 35.4334], [30.0848, 33.4452, 38.7191], [0.907, 0.894, 0.888]),
  'white grapefruit juice': diluted([0.0138, 0.01883, 0.05678], [0.50499, 0.52742, 0.75282], [0.548, 0.545, 0.565]),
  'white zinfandel': diluted([0.01207, 0.01618, 0.01984], [0.00022, 0.00033, 0.00046], [0.919, 0.943, 0.972]),
};

/** In the old versions, a medium that names none takes from this one whatever it does not state. */
export const DEFAULT_MEDIUM: Measured = MEASURED.skin1;

/** The preset that a medium's `material` names, in any letter case. */
export function measuredIn(medium: Plugin): Measured | undefined {
  const written = medium.text('material');
  if (written === undefined) return undefined;
  // Mitsuba itself knows the beer only by this misspelling.
  const name = written.trim().toLowerCase().replace('budweiser beder', 'budweiser beer');
  if (Object.hasOwn(MEASURED, name)) return MEASURED[name];
  const names = Object.keys(MEASURED);
  const hint = didYouMean(name, names) || `; expected one of ${names.join(', ')}`;
  return medium.fail(`material: no measured medium is named ${show(written)}${hint}`, medium.property('material'));
}
