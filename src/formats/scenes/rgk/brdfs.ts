import { fraction, nonNegative, positive, text } from '../../../domain/codec/leaves.js';
import { add } from '../../../domain/matrix.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import { isConstant, scaledTexture, times } from '../conventions.js';
import type { Section } from '../section.js';
import { readPaint } from './values.js';

type Distribution = 'ggx' | 'beckmann';

/** `declared` gives the name of an earlier material, or notes that there is none. */
type Brdf = (material: Section, declared: (key: string, name: string) => string) => MaterialInput;

export const alphaOf = (exponent: number): number => Math.sqrt(2 / (2 + exponent));

const isBlack = (paint: TextureInput): boolean => paint === 0 || (Array.isArray(paint) && !paint.some(Boolean));

/** What brings two colours' sum down to 1. Real scenes go far above it, and a room of such walls never converges. */
function conserving(first: TextureInput, second: TextureInput): number {
  return isConstant(first) && isConstant(second) ? 1 / Math.max(1, ...add(times(first, 1), times(second, 1))) : 1;
}

/** A Lambertian lobe plus a microfacet lobe without Fresnel term: the exact form of what RGK fits by LTCs. */
export function lobes(
  albedo: TextureInput,
  specular: TextureInput,
  roughness: number,
  distribution: Distribution,
): MaterialInput {
  if (isBlack(specular)) return { type: 'lambert', albedo };
  const facets = { roughness, distribution, fresnel: 'none' } as const;
  if (isBlack(albedo)) return { type: 'conductor', specular, ...facets };
  const factor = conserving(albedo, specular);
  const colors = { albedo: scaledTexture(albedo, factor), specular: scaledTexture(specular, factor) };
  return { type: 'glossy', ...colors, coupled: false, ...facets };
}

const exponent = (material: Section): number => material.optional('exponent', nonNegative) ?? 50;
const diffuse = (material: Section): TextureInput => readPaint(material, 'diffuse') ?? 0;

function roughness(material: Section): number {
  const fromExponent = alphaOf(exponent(material));
  return material.optional('roughness', nonNegative) ?? fromExponent;
}

function tint(material: Section): TextureInput | undefined {
  const specular = readPaint(material, 'specular');
  return readPaint(material, 'color') ?? specular;
}

const lambert: Brdf = (material) => ({ type: 'lambert', albedo: readPaint(material, 'diffuse') ?? 0.5 });

function ltc(distribution: Distribution, base: (material: Section) => TextureInput): Brdf {
  return (material) => lobes(base(material), tint(material) ?? 0, roughness(material), distribution);
}

function phong(form: 'classic' | 'conserving'): Brdf {
  return (material) => ({
    type: 'phong',
    form,
    albedo: diffuse(material),
    specular: tint(material) ?? 0,
    exponent: exponent(material),
  });
}

export const BRDFS: Readonly<Record<string, Brdf>> = {
  diffuse: lambert,
  diffusecosine: lambert,
  ltc_ggx: ltc('ggx', () => 0),
  ltc_beckmann: ltc('beckmann', () => 0),
  ltc_ggx_diffuse: ltc('ggx', diffuse),
  ltc_beckmann_diffuse: ltc('beckmann', diffuse),
  phong: phong('classic'),
  phong2: phong('classic'),
  phongenergy: phong('conserving'),
  cooktorr(material) {
    const ior = material.optional('ior', positive) ?? 1;
    return {
      type: 'cook-torrance',
      albedo: diffuse(material),
      specular: tint(material) ?? 0,
      roughness: roughness(material),
      // RGK's default index of 1 would reflect nothing.
      ior: ior === 1 ? undefined : ior,
    };
  },
  mirror: (material) => ({ type: 'mirror', specular: tint(material) }),
  dielectric(material) {
    const color = tint(material);
    return { type: 'dielectric', ior: material.required('ior', positive, 1), specular: color, transmittance: color };
  },
  transparent: () => ({ type: 'invisible' }),
  mix(material, declared) {
    const [first, second] = ['material1', 'material2'].map((key) => declared(key, material.required(key, text, '')));
    return { type: 'mix', first, second, ratio: 1 - material.required('amount', fraction, 0) };
  },
};
