// Bump maps and normal maps.
import { Affine, Frame } from '../math/frame';
import {
  broadcast,
  cross,
  dot,
  facing,
  isFiniteVector,
  length,
  minus,
  normalize,
  plus,
  plusScaled,
  scale,
  times,
  Vec3,
  vec3,
  xOf,
  yOf,
} from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { Material } from '../records/bsdf';
import { Surface } from '../records/surface';
import { colorAt, heightSlope, Texture } from '../textures/texture';
import { alignFrame } from './shading-frame';

export const enum BumpSlope {
  World,
  Texel,
  TexelTangent,
}

export const enum NormalSpace {
  Tangent,
  World,
  Additive,
}

/** The normal map comes first, and the bumps are raised on the result. */
@unmanaged
export class TiltedMaterial extends Material {
  inner: Material;
  height: Texture | null;
  slope: i32;
  heightScale: f32;
  /** Kernel lengths in one length of the scene. */
  unit: f32;
  normalMap: Texture | null;
  space: i32;
  strength: f32;
  /** From the space of a map that is not in tangent space. */
  toWorld: Affine;
  /** In world space. */
  tangents: Texture | null;
}

/** `tilted` as a unit vector on the side of `normal`, or `normal` if it has no direction. */
function checked(tilted: Vec3, normal: Vec3): Vec3 {
  const unit = normalize(tilted);
  return isFiniteVector(unit) ? facing(unit, normal) : normal;
}

function directionAt(map: Texture, surface: Surface): Vec3 {
  return minus(scale(colorAt(map, surface), 2), broadcast(1));
}

function mappedNormal(material: TiltedMaterial, map: Texture, surface: Surface, normal: Vec3): Vec3 {
  const decoded = directionAt(map, surface);
  if (material.space === NormalSpace.World) return material.toWorld.vector(decoded);
  if (material.space === NormalSpace.Additive) return plus(normal, material.toWorld.vector(decoded));
  const start = mark();
  const frame = borrow<Frame>();
  alignFrame(frame, normal, surface, true);
  const mapped = frame.toWorld(times(decoded, vec3(material.strength, material.strength, 1)));
  release(start);
  return mapped;
}

/** Blinn 1978, without the term for the curvature of the surface. */
function bumpedNormal(material: TiltedMaterial, height: Texture, surface: Surface, normal: Vec3): Vec3 {
  const alongU = plusScaled(surface.dpdu, normal, -dot(surface.dpdu, normal));
  const alongV = plusScaled(surface.dpdv, normal, -dot(surface.dpdv, normal));
  let rise = scale(heightSlope(height, surface, material.slope !== BumpSlope.World), material.heightScale);
  if (material.slope === BumpSlope.TexelTangent) rise = times(rise, vec3(2, -2, 0));
  // Either the rise is a length in the scene, or it is a slope along tangents of unit length.
  const isLength =
    material.slope === BumpSlope.World || (material.slope === BumpSlope.TexelTangent && surface.part.edgeTangents);
  rise = isLength ? scale(rise, material.unit) : times(rise, vec3(length(alongU), length(alongV), 0));
  return cross(plusScaled(alongU, normal, xOf(rise)), plusScaled(alongV, normal, yOf(rise)));
}

function tiltedNormal(material: TiltedMaterial, surface: Surface, normal: Vec3): Vec3 {
  const map = material.normalMap;
  const height = material.height;
  const mapped = map ? checked(mappedNormal(material, map, surface, normal), normal) : normal;
  return height ? checked(bumpedNormal(material, height, surface, mapped), mapped) : mapped;
}

/** Sets `frame` to the one that the maps make of a surface whose shading normal is `normal`. */
export function tiltFrame(frame: Frame, material: TiltedMaterial, surface: Surface, normal: Vec3): void {
  alignFrame(frame, tiltedNormal(material, surface, normal), surface, material.oriented);
  const tangents = material.tangents;
  if (!tangents) return;
  const bitangent = normalize(cross(frame.normal, directionAt(tangents, surface)));
  if (!isFiniteVector(bitangent)) return;
  frame.bitangent = bitangent;
  frame.tangent = cross(bitangent, frame.normal);
}
