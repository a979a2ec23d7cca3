import { clamp } from '../../domain/clamp.js';
import { mapVec3, type Vec3 } from '../../domain/matrix.js';
import type { MaterialInput } from '../../domain/scene/material.js';
import type { BitmapInput, TextureInput } from '../../domain/scene/texture.js';
import type { MtlMap, MtlMaterial } from './mtl.js';

const CHANNELS = new Map<string | undefined, BitmapInput['channel']>([
  ['r', 'red'],
  ['g', 'green'],
  ['b', 'blue'],
  ['m', 'alpha'],
  ['l', 'luminance'],
]);

/** Blender and others write a normal map as `map_bump`; only its name tells. */
const NORMAL_MAP_NAME = /(normal|nrm|ddn|[_-]nor|[_-]n\.)[^\\/]*$/i;

/** Head-on reflectance of a non-metal whose `Ks` is 1. The usual 0.5 then gives the 4% of glass and plastic. */
const FULL_HIGHLIGHT = 0.08;

const unit = (value: number): number => clamp(value, 0, 1);

const peak = (color: Vec3 | undefined): number => (color ? Math.max(...color) : 0);

/** The microfacet width whose highlight matches a Phong exponent's (Walter et al. 2007). */
export const widthOf = (exponent: number): number => Math.sqrt(2 / (Math.max(0, exponent) + 2));

/** The texture of a map statement, times `factor`. */
function mtlTexture(map: MtlMap, factor: Vec3 = [1, 1, 1]): BitmapInput {
  const [base, gain] = map.range ?? [0, 1];
  const channel = CHANNELS.get(map.channel);
  return {
    type: 'bitmap',
    file: map.file,
    ...(channel && { channel }),
    ...(map.clamp && { wrap: 'clamp' }),
    ...(map.colorSpace && { encoding: map.colorSpace === 'srgb' ? 'srgb' : 'linear' }),
    ...(factor.some((part) => part * gain !== 1) && { scale: mapVec3(factor, (part) => part * gain) }),
    ...(base !== 0 && { offset: mapVec3(factor, (part) => part * base) }),
    ...((map.scale || map.offset) && { uv: { scale: map.scale ?? [1, 1], offset: map.offset ?? [0, 0] } }),
  };
}

/** A map that holds numbers, not colours. */
const dataTexture = (map: MtlMap): BitmapInput => ({ encoding: 'linear', ...mtlTexture(map) });

/** The illumination models that let light through. */
const TRANSPARENT_MODELS = [4, 6, 7, 9];

/** `Tr` is 1 − `d`, except that MeshLab writes `Tr 1`, with no `d`, for an opaque material. */
function dissolveOf({ d, Tr = 0, illum = 2 }: MtlMaterial): number {
  return unit(d ?? (Tr === 1 && !TRANSPARENT_MODELS.includes(illum) ? 1 : 1 - Tr));
}

const iorOf = ({ Ni = 1 }: MtlMaterial): number => (Ni > 1 ? Ni : 1.5);

/** Models 6 and 7 refract. Some exporters write 4 for everything, so it is glass only if it is see-through. */
function isGlass(mtl: MtlMaterial): boolean {
  return mtl.illum === 6 || mtl.illum === 7 || (mtl.illum === 4 && dissolveOf(mtl) < 1 && (mtl.Ni ?? 1) > 1);
}

function principled(mtl: MtlMaterial, albedo: TextureInput): MaterialInput {
  const value = (map: MtlMap | undefined, constant = 0): TextureInput => (map ? dataTexture(map) : unit(constant));
  return {
    type: 'disney',
    diffuse: 'lambert',
    albedo,
    ior: iorOf(mtl),
    roughness: value(mtl.maps.Pr, mtl.Pr ?? Math.sqrt(widthOf(mtl.Ns ?? 30))),
    metallic: value(mtl.maps.Pm, mtl.Pm),
    sheen: value(mtl.maps.Ps, mtl.Ps),
    clearcoat: 4 * unit(mtl.Pc ?? 0),
    clearcoatGloss: 1 - unit(mtl.Pcr ?? 0),
    anisotropy: unit(mtl.aniso ?? 0),
    ...(mtl.anisor ? { tangentAngle: mtl.anisor } : {}),
    ...(isGlass(mtl) && { transmission: 1 }),
  };
}

/**
 * `Ks` means two things in real files. It is a reflectance where the material is plainly a mirror or a metal,
 * and elsewhere the level of a highlight, which taken as a reflectance would turn most models to chrome.
 */
function highlighted(mtl: MtlMaterial, albedo: TextureInput): MaterialInput {
  const { maps, illum = 2, Ns = 30 } = mtl;
  const level = mapVec3(peak(mtl.Ks) > 0 || !maps.Ks ? (mtl.Ks ?? [0, 0, 0]) : [1, 1, 1], unit);
  const mirrors = illum === 3 || illum === 5 || illum === 8;
  if (peak(level) === 0 || illum < 2 || (Ns <= 0 && !mirrors && !maps.Ns)) return { type: 'lambert', albedo };
  const diffuse = maps.Kd || !mtl.Kd ? 1 : peak(mtl.Kd);
  const tinted = peak(level) - Math.min(...level) > 0.05;
  const metallic = illum === 5 || (peak(level) > diffuse && (mirrors || tinted || diffuse === 0));
  const reflectance = mapVec3(level, (part) => (metallic ? part : part * FULL_HIGHLIGHT));
  const width = mirrors && metallic && (illum === 5 || !mtl.Ns) ? 0 : widthOf(Ns);
  return {
    type: 'glossy',
    albedo,
    specular: maps.Ks ? mtlTexture(maps.Ks, reflectance) : reflectance,
    // Black has no highlight to speak of, and white has the full exponent.
    roughness: maps.Ns ? { ...dataTexture(maps.Ns), power: 0.25, scale: widthOf(Ns || 1000) - 1, offset: 1 } : width,
  };
}

function surface(mtl: MtlMaterial, vertexColors: boolean): MaterialInput {
  const { maps } = mtl;
  const plain: TextureInput = vertexColors ? { type: 'vertex-color' } : mapVec3(mtl.Kd ?? [0.8, 0.8, 0.8], unit);
  // Exporters leave any Kd beside a map, black included, so the map replaces it.
  const albedo = maps.Kd ? mtlTexture(maps.Kd) : plain;
  const pbr = [mtl.Pr, mtl.Pm, mtl.Ps, mtl.Pc, mtl.aniso, maps.Pr, maps.Pm, maps.Ps];
  if (pbr.some((key) => key !== undefined)) return principled(mtl, albedo);
  if (!isGlass(mtl)) return highlighted(mtl, albedo);
  return { type: 'dielectric', ior: iorOf(mtl), transmittance: mtl.Tf && peak(mtl.Tf) > 0 ? mapVec3(mtl.Tf, unit) : 1 };
}

/** The native material nearest to an MTL one. Textures keep the `file` of their map. */
export function mtlToMaterial(mtl: MtlMaterial, vertexColors = false): MaterialInput {
  const { maps } = mtl;
  const normals = maps.norm ?? (maps.bump && NORMAL_MAP_NAME.test(maps.bump.file) ? maps.bump : undefined);
  const heights = (maps.bump === normals ? undefined : maps.bump) ?? maps.disp;
  const emission = mtl.Ke && peak(mtl.Ke) > 0 ? mapVec3(mtl.Ke, (part) => Math.max(0, part)) : undefined;
  const radiance = maps.Ke ? mtlTexture(maps.Ke, emission) : emission;
  const dissolve = isGlass(mtl) ? 1 : dissolveOf(mtl);
  return {
    ...surface(mtl, vertexColors),
    ...(maps.d ? { opacity: dataTexture(maps.d) } : dissolve < 1 && { opacity: dissolve }),
    ...(normals && { normalMap: { map: dataTexture(normals), strength: normals.bumpScale ?? 1 } }),
    ...(heights && { bump: { height: dataTexture(heights), scale: heights.bumpScale ?? 1, slope: 'texel' } }),
    ...(radiance && { emission: { radiance } }),
  };
}
