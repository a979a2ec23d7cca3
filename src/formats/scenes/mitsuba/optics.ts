import { METALS } from '../../../domain/scene/material.js';
import { scaledTexture } from '../conventions.js';
import type { Plugin } from '../xml/plugin.js';
import type { Context } from './context.js';
import { reflectanceIn } from './reflectance.js';
import { amountIn, textureIn } from './textures.js';

/** Indices of refraction that may be given by name, near 589 nm. */
const INDICES = {
  vacuum: 1,
  helium: 1.000036,
  hydrogen: 1.000132,
  air: 1.000277,
  'carbon dioxide': 1.00045,
  water: 1.333,
  acetone: 1.36,
  ethanol: 1.361,
  'carbon tetrachloride': 1.461,
  glycerol: 1.4729,
  benzene: 1.501,
  'silicone oil': 1.52045,
  bromine: 1.661,
  'water ice': 1.31,
  'fused quartz': 1.458,
  pyrex: 1.47,
  'acrylic glass': 1.49,
  polypropylene: 1.49,
  bk7: 1.5046,
  'sodium chloride': 1.544,
  amber: 1.55,
  pet: 1.575,
  diamond: 2.419,
} as const;

function indexIn(bsdf: Plugin, name: string): number | undefined {
  return /^\s*[a-z]/i.test(bsdf.text(name) ?? '') ? bsdf.choice(name, INDICES) : bsdf.number(name);
}

/** The index inside over that outside. */
export const relativeIndex = (bsdf: Plugin, inside: keyof typeof INDICES = 'bk7'): number =>
  (indexIn(bsdf, 'int_ior') ?? INDICES[inside]) / (indexIn(bsdf, 'ext_ior') ?? INDICES.air);

/** The relative index, and the factor on the reflection. */
export function boundary(bsdf: Plugin, context: Context, inside?: keyof typeof INDICES) {
  return { ior: relativeIndex(bsdf, inside), specular: reflectanceIn(bsdf, 'specular_reflectance', context) };
}

const DISTRIBUTIONS = { beckmann: 'beckmann', ggx: 'ggx', phong: 'phong', as: 'phong' } as const;

export function widths(bsdf: Plugin, context: Context) {
  const alpha = amountIn(bsdf, 'alpha', context);
  return {
    roughness: amountIn(bsdf, 'alpha_u', context) ?? alpha ?? 0.1,
    roughnessV: amountIn(bsdf, 'alpha_v', context),
  };
}

export function microfacets(bsdf: Plugin, context: Context) {
  bsdf.ignore('sample_visible');
  return { distribution: bsdf.choice('distribution', DISTRIBUTIONS) ?? 'beckmann', ...widths(bsdf, context) };
}

export function conductor(bsdf: Plugin, context: Context) {
  const common = { type: 'conductor', specular: reflectanceIn(bsdf, 'specular_reflectance', context) } as const;
  const outside = indexIn(bsdf, 'extEta') ?? 1;
  const [eta, k] = ['eta', 'k'].map((name) => textureIn(bsdf, name, context));
  const name = bsdf.text('material') ?? (context.legacy ? 'Cu' : 'none');
  const isMirror = name.toLowerCase() === 'none';
  // A suffix tells measurements of one material apart.
  const metal = METALS.find((known) => known === name.replace(/_(palik|ext)$/, '').replace(/_e$/, '-e'));
  if (!isMirror && !metal) bsdf.warn(`the conductor "${name}" is not supported; copper stands in`);
  if (eta === undefined && k === undefined)
    return isMirror ? { ...common, fresnel: 'none' as const } : { ...common, metal };
  const relative = (given: typeof eta, ofMirror: number) => {
    const value = given ?? (isMirror ? ofMirror : undefined);
    return value && scaledTexture(value, 1 / outside);
  };
  return { ...common, metal, eta: relative(eta, 0), k: relative(k, 1) };
}
