import type { MaterialInput } from '../../../domain/scene/material.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import { isConstant } from '../conventions.js';
import type { Plugin } from '../xml/plugin.js';

export const GREY: MaterialInput = { type: 'lambert', albedo: 0.5 };

/** DrawLab reads a Radiance file's rows from the top, and those of every other image from the bottom. */
export const isTopDown = (file: string): boolean => /\.hdr$/i.test(file);

function textureOf(texture: Plugin): TextureInput {
  if (!texture.choose({ bitmap: true }, 'grey stands in')) return 0.5;
  const file = texture.needed('filename');
  return texture.trace({ type: 'bitmap', file, encoding: 'linear', uv: isTopDown(file) ? { flipV: true } : undefined });
}

/** A colour or a texture. */
function textureIn(bsdf: Plugin, name: string): TextureInput | undefined {
  const element = bsdf.property(name);
  return element?.tag === 'texture' ? textureOf(bsdf.open(element)) : bsdf.vector(name);
}

function channelOf(value: TextureInput, index: 0 | 1): TextureInput {
  if (isConstant(value)) return typeof value === 'number' ? value : value[index];
  return value.type === 'bitmap' ? { ...value, channel: index === 0 ? 'red' : 'green' } : value;
}

const iorOf = (bsdf: Plugin): number => (bsdf.number('intIOR') ?? 1.5046) / (bsdf.number('extIOR') ?? 1.000277);

/** An encoded normal that, in tangent space, changes nothing. */
const FLAT: TextureInput = [0.5, 0.5, 1];

/** `pd` and `ps` each weigh a lobe, and the lobes are added: twice an even mix. */
function anisotropic(bsdf: Plugin): MaterialInput {
  const widths = textureIn(bsdf, 'axay') ?? 0.5;
  const [normals, tangents] = [textureIn(bsdf, 'normal'), textureIn(bsdf, 'tangent')];
  const inWorld = bsdf.flag('is_tangent_space') === false;
  const second: MaterialInput = {
    type: 'conductor',
    fresnel: 'schlick',
    specular: 0.04,
    tint: textureIn(bsdf, 'ps') ?? 0.5,
    roughness: channelOf(widths, 0),
    roughnessV: channelOf(widths, 1),
    tangentMap: inWorld ? undefined : tangents,
  };
  const first: MaterialInput = { type: 'lambert', albedo: textureIn(bsdf, 'pd') ?? 0.5 };
  const space = inWorld && normals ? 'world' : 'tangent';
  const maps = { map: normals ?? FLAT, space, tangents: inWorld ? tangents : undefined } as const;
  return { type: 'mix', first, second, tint: 2, normalMap: normals || maps.tangents ? maps : undefined };
}

const TYPES: Readonly<Record<string, (bsdf: Plugin) => MaterialInput>> = {
  diffuse(bsdf) {
    const [unnamed] = bsdf.nested('texture', (name) => name === undefined);
    return { type: 'lambert', albedo: unnamed ? textureOf(unnamed) : (textureIn(bsdf, 'albedo') ?? 0.5) };
  },
  mirror: () => ({ type: 'mirror' }),
  dielectric: (bsdf) => ({ type: 'dielectric', ior: iorOf(bsdf) }),
  microfacet(bsdf) {
    const albedo = bsdf.vector('kd') ?? [0.5, 0.5, 0.5];
    return {
      type: 'glossy',
      albedo,
      specular: Math.max(0, 1 - Math.max(...albedo)),
      fresnel: 'dielectric',
      ior: iorOf(bsdf),
      coupled: false,
      roughness: bsdf.number('alpha') ?? 0.1,
      distribution: 'beckmann',
    };
  },
  aniso_ggx: anisotropic,
};

export function readBsdf(bsdf: Plugin): MaterialInput {
  return bsdf.trace({ ...(bsdf.choose(TYPES, 'a grey diffuse one stands in')?.(bsdf) ?? GREY) });
}
