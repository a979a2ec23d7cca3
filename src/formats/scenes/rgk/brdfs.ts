import { fraction, nonNegative, positive, text } from '../../../domain/codec/leaves.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import { widthOf } from '../../meshes/mtl-material.js';
import { conserved, isUniformly } from '../conventions.js';
import type { Section } from '../section.js';
import { readTexture } from './values.js';

/** What BRDFs draw on. Each is read only when asked for, so that a key which a BRDF has no use for gets its warning. */
export interface Properties {
  diffuse(): TextureInput | undefined;
  specular(): TextureInput | undefined;
  exponent(): number;
  /** The microfacets' α. */
  roughness(): number;
  ior(): number;
}

type Brdf = (properties: Properties) => MaterialInput;

/** A microfacet lobe without Fresnel term, which is the exact form of what RGK fits by LTCs, and a Lambertian one. */
function ltc(distribution: 'ggx' | 'beckmann', hasDiffuse: boolean): Brdf {
  return (properties) => {
    const [albedo, specular] = [(hasDiffuse ? properties.diffuse() : 0) ?? 0, properties.specular() ?? 0];
    const facets = { roughness: properties.roughness(), distribution, fresnel: 'none' } as const;
    if (isUniformly(specular, 0)) return { type: 'lambert', albedo };
    if (isUniformly(albedo, 0)) return { type: 'conductor', specular, ...facets };
    return { type: 'glossy', ...conserved(albedo, specular), coupled: false, ...facets };
  };
}

function phong(form: 'classic' | 'conserving'): Brdf {
  return ({ diffuse, specular, exponent }) => ({
    type: 'phong',
    form,
    ...conserved(diffuse() ?? 0, specular() ?? 0),
    exponent: exponent(),
  });
}

const lambert: Brdf = ({ diffuse }) => ({ type: 'lambert', albedo: diffuse() ?? 0.5 });

/** All but `mix`, which is made of other materials. */
export const BRDFS: Readonly<Record<string, Brdf>> = {
  diffuse: lambert,
  diffusecosine: lambert,
  ltc_ggx: ltc('ggx', false),
  ltc_beckmann: ltc('beckmann', false),
  ltc_ggx_diffuse: ltc('ggx', true),
  ltc_beckmann_diffuse: ltc('beckmann', true),
  phong: phong('classic'),
  phong2: phong('classic'),
  phongenergy: phong('conserving'),
  cooktorr: ({ diffuse, specular, roughness, ior }) => ({
    type: 'cook-torrance',
    albedo: diffuse() ?? 0,
    specular: specular() ?? 0,
    roughness: roughness(),
    // RGK's default index of 1 would reflect nothing.
    ior: ior() === 1 ? undefined : ior(),
  }),
  mirror: ({ specular }) => ({ type: 'mirror', specular: specular() }),
  dielectric({ specular, ior }) {
    const color = specular();
    return { type: 'dielectric', ior: ior(), specular: color, transmittance: color };
  },
  transparent: () => ({ type: 'invisible' }),
};

/** A BRDF that is chosen for many materials at once is of RGK's older system, in which the LTCs had a diffuse lobe. */
export const sharedBrdf = (name: string): Brdf => BRDFS[name.replace(/^ltc_[a-z]+$/, '$&_diffuse')];

/** Those of an entry of `materials`. */
export function propertiesOf(material: Section): Properties {
  const exponent = (): number => material.optional('exponent', nonNegative) ?? 50;
  const ior =
    material.raw('brdf') === 'dielectric'
      ? material.required('ior', positive, 1)
      : (material.optional('ior', positive) ?? 1);
  return {
    diffuse: () => readTexture(material, 'diffuse'),
    specular() {
      const specular = readTexture(material, 'specular');
      return readTexture(material, 'color') ?? specular;
    },
    exponent,
    roughness() {
      const fromExponent = widthOf(exponent());
      return material.optional('roughness', nonNegative) ?? fromExponent;
    },
    ior: () => ior,
  };
}

/** `declared` gives the name of an earlier material, or notes that there is none. */
export function readMix(material: Section, declared: (key: string, name: string) => string): MaterialInput {
  const [first, second] = ['material1', 'material2'].map((key) => declared(key, material.required(key, text, '')));
  return { type: 'mix', first, second, ratio: 1 - material.required('amount', fraction, 0) };
}
