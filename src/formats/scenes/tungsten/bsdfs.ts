import { flag, oneOf, real } from '../../../domain/codec/leaves.js';
import { type MaterialInput, type MaterialRefInput, METALS } from '../../../domain/scene/material.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import { isConstant, isUniformly, scaledTexture, vector } from '../conventions.js';
import type { Section } from '../section.js';
import { type Library, nameIn } from './library.js';
import { textureIn } from './textures.js';
import { byType, unsupported } from './values.js';

type Reader = (entry: Section, albedo: TextureInput, library: Library) => MaterialInput;

export const WHITE: MaterialInput = { type: 'lambert', albedo: 1 };
const ROUGH_COPPER: MaterialInput = { type: 'conductor', roughness: 0.1 };
const MIN_ROUGHNESS = 0.001;

const metalName = oneOf(...METALS);
const distribution = oneOf('ggx', 'beckmann', 'phong');

function microfacets(entry: Section, fallback: number) {
  const roughness = textureIn(entry, 'roughness', 'scalar') ?? fallback;
  return {
    roughness: typeof roughness === 'number' ? Math.max(roughness, MIN_ROUGHNESS) : roughness,
    distribution: entry.optional('distribution', distribution),
  };
}

function conductor(entry: Section, specular: TextureInput) {
  const metal = entry.optional('material', metalName);
  const [eta, k] = ['eta', 'k'].map((key) => entry.optional(key, vector));
  return { type: 'conductor', specular, ...(metal === undefined && eta && k ? { eta, k } : { metal }) } as const;
}

function dielectric(entry: Section, albedo: TextureInput) {
  const refraction = entry.optional('enable_refraction', flag);
  const ior = entry.optional('ior', real) ?? 1.5;
  return { type: 'dielectric', ior, specular: albedo, transmittance: albedo, refraction } as const;
}

function layer(entry: Section, ior: number) {
  const absorption = entry.optional('sigma_a', vector);
  return { ior: entry.optional('ior', real) ?? ior, thickness: entry.optional('thickness', real) ?? 1, absorption };
}

const materialOf = (ref: MaterialRefInput, { materials }: Library): MaterialInput =>
  typeof ref === 'string' ? (materials.get(ref) ?? WHITE) : ref;

/** A BSDF inside another, where its own bump does not count. */
function inner(owner: Section, key: string, library: Library): MaterialRefInput | undefined {
  const ref = bsdfIn(owner, key, library);
  if (ref === undefined || materialOf(ref, library).bump === undefined) return ref;
  const plain = { ...materialOf(ref, library), bump: undefined };
  if (typeof ref !== 'string') return plain;
  library.materials.set(`${ref} without bump`, plain);
  return `${ref} without bump`;
}

function coat(entry: Section, library: Library) {
  return { type: 'coat', base: inner(entry, 'substrate', library) ?? ROUGH_COPPER, ...layer(entry, 1.3) } as const;
}

function mixed(entry: Section, albedo: TextureInput, library: Library): MaterialInput {
  const [second, first] = ['bsdf0', 'bsdf1'].map((key) => inner(entry, key, library));
  if (!entry.has('bsdf0') || !entry.has('bsdf1')) entry.fail(undefined, 'needs "bsdf0" and "bsdf1"');
  const ratio = textureIn(entry, 'ratio', 'scalar');
  const tint = isUniformly(albedo, 1) ? undefined : albedo;
  return { type: 'mix', first: first ?? WHITE, second: second ?? WHITE, ratio, tint };
}

const fibre = unsupported<MaterialInput>('a brown diffuse material stands in', {
  type: 'lambert',
  albedo: [0.35, 0.2, 0.1],
});

const TYPES: Readonly<Record<string, Reader>> = {
  lambert: (_, albedo) => ({ type: 'lambert', albedo }),
  null: () => ({ type: 'black' }),
  forward: () => ({ type: 'invisible' }),
  mirror: (_, specular) => ({ type: 'mirror', specular }),
  oren_nayar: (entry, albedo) => ({
    type: 'oren-nayar',
    albedo,
    sigma: scaledTexture(textureIn(entry, 'roughness', 'scalar') ?? 1, Math.SQRT1_2),
  }),
  phong(entry, albedo) {
    const diffuse = entry.optional('diffuse_ratio', real) ?? 0.2;
    const [matte, specular] = [scaledTexture(albedo, diffuse), scaledTexture(albedo, 1 - diffuse)];
    return { type: 'phong', albedo: matte, specular, exponent: entry.optional('exponent', real) ?? 64 };
  },
  diffuse_transmission(entry, albedo) {
    const through = entry.optional('transmittance', real) ?? 0.5;
    const transmittance = scaledTexture(albedo, through);
    return { type: 'translucent', albedo: scaledTexture(albedo, 1 - through), transmittance };
  },
  conductor,
  rough_conductor: (entry, albedo) => ({ ...conductor(entry, albedo), ...microfacets(entry, 0.1) }),
  dielectric,
  rough_dielectric: (entry, albedo) => ({ ...dielectric(entry, albedo), ...microfacets(entry, 0.1) }),
  plastic: (entry, albedo) => ({ type: 'plastic', albedo, ...layer(entry, 1.5) }),
  rough_plastic: (entry, albedo) => ({ type: 'plastic', albedo, ...layer(entry, 1.5), ...microfacets(entry, 0.02) }),
  smooth_coat: (entry, _, library) => coat(entry, library),
  rough_coat: (entry, _, library) => ({ ...coat(entry, library), ...microfacets(entry, 0.02) }),
  thinsheet: (entry) => ({
    type: 'thin-glass',
    ior: entry.optional('ior', real) ?? 1.5,
    thickness: textureIn(entry, 'thickness', 'scalar') ?? 0.5,
    absorption: entry.optional('sigma_a', vector),
    interference: entry.optional('enable_interference', flag),
  }),
  transparency(entry, _, library) {
    const base = inner(entry, 'base', library) ?? WHITE;
    const material = materialOf(base, library);
    // A material has room for one opacity, so a second goes on a mix that is all the base.
    return material.opacity === undefined
      ? material
      : { type: 'mix', first: base, second: { type: 'black' }, ratio: 0 };
  },
  mixed,
  hair: fibre,
  rough_wire: fibre,
  lambertian_fiber: fibre,
};

/** Only bitmaps bump, and their `scale` is the strength. */
function bumpIn(entry: Section): MaterialInput['bump'] {
  const height = textureIn(entry, 'bump', 'scalar');
  if (height === undefined || isConstant(height)) return undefined;
  if (height.type !== 'bitmap') {
    entry.warn('bump', 'only a bitmap makes bumps, as in Tungsten; the surface stays flat');
    return undefined;
  }
  const scale = typeof height.scale === 'number' ? height.scale : 1;
  return entry.trace({ height: { ...height, scale: 1 }, scale, slope: 'texel-tangent' }, 'bump');
}

export function readBsdf(entry: Section, library: Library): MaterialInput {
  const material = byType(entry, TYPES)?.(entry, textureIn(entry, 'albedo', 'color') ?? 1, library) ?? WHITE;
  const alpha = textureIn(entry, 'alpha', 'alpha');
  if (alpha !== undefined && !isConstant(alpha) && alpha.type === 'bitmap') library.masks.add(alpha);
  const opacity = alpha ?? material.opacity;
  return entry.trace({ ...material, opacity, bump: bumpIn(entry), twoSided: library.twoSided });
}

/** A slot that holds a BSDF, or the name of an earlier one. */
export function bsdfIn(owner: Section, key: string, library: Library): MaterialRefInput | undefined {
  if (typeof owner.raw(key) === 'string') return nameIn(owner, key, library.materials, 'earlier BSDF');
  return owner.within(key, (entry) => readBsdf(entry, library));
}
