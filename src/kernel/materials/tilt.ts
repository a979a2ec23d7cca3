// Bump maps and normal maps.

import { Frame } from '../math/frame';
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
import { Material, Tilt } from '../records/bsdf';
import { Surface } from '../records/surface';
import { Texture } from '../records/texture';
import { inUvSetOf } from '../shapes/uv-sets';
import { colorAt, heightSlope } from '../textures/texture';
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

/** `tilted` as a unit vector on the side of `normal`, or `normal` if it has no direction. */
function checked(tilted: Vec3, normal: Vec3): Vec3 {
  const unit = normalize(tilted);
  return isFiniteVector(unit) ? facing(unit, normal) : normal;
}

function directionAt(map: Texture, surface: Surface): Vec3 {
  return minus(scale(colorAt(map, surface), 2), broadcast(1));
}

function mappedNormal(tilt: Tilt, map: Texture, surface: Surface, normal: Vec3): Vec3 {
  const decoded = directionAt(map, surface);
  if (tilt.space === NormalSpace.World) return tilt.toWorld.vector(decoded);
  if (tilt.space === NormalSpace.Additive) return plus(normal, tilt.toWorld.vector(decoded));
  const start = mark();
  const frame = borrow<Frame>();
  alignFrame(frame, normal, inUvSetOf(map, surface), true);
  const mapped = frame.toWorld(times(decoded, vec3(tilt.strength, tilt.strength, 1)));
  release(start);
  return mapped;
}

/** Blinn 1978, without the term for the curvature of the surface. */
function bumpedNormal(tilt: Tilt, height: Texture, surface: Surface, normal: Vec3): Vec3 {
  const start = mark();
  const mapped = inUvSetOf(height, surface);
  const alongU = plusScaled(mapped.dpdu, normal, -dot(mapped.dpdu, normal));
  const alongV = plusScaled(mapped.dpdv, normal, -dot(mapped.dpdv, normal));
  release(start);
  let rise = scale(heightSlope(height, surface, tilt.slope !== BumpSlope.World), tilt.heightScale);
  if (tilt.slope === BumpSlope.TexelTangent) rise = times(rise, vec3(2, -2, 0));
  // Either the rise is a length in the scene, or it is a slope along tangents of unit length.
  const isLength =
    tilt.slope === BumpSlope.World || (tilt.slope === BumpSlope.TexelTangent && surface.part.edgeTangents);
  rise = isLength ? scale(rise, tilt.unit) : times(rise, vec3(length(alongU), length(alongV), 0));
  return cross(plusScaled(alongU, normal, xOf(rise)), plusScaled(alongV, normal, yOf(rise)));
}

function tiltedNormal(tilt: Tilt, surface: Surface, normal: Vec3): Vec3 {
  const map = tilt.normalMap;
  const height = tilt.height;
  const mapped = map ? checked(mappedNormal(tilt, map, surface, normal), normal) : normal;
  return height ? checked(bumpedNormal(tilt, height, surface, mapped), mapped) : mapped;
}

/** Sets `frame` to the one that the material's maps make of a surface whose shading normal is `normal`. */
export function tiltFrame(frame: Frame, material: Material, surface: Surface, normal: Vec3): void {
  const tilt = changetype<Tilt>(material.tilt);
  alignFrame(frame, tiltedNormal(tilt, surface, normal), surface, material.oriented);
  const tangents = tilt.tangents;
  if (!tangents) return;
  const bitangent = normalize(cross(frame.normal, directionAt(tangents, surface)));
  if (!isFiniteVector(bitangent)) return;
  frame.bitangent = bitangent;
  frame.tangent = cross(bitangent, frame.normal);
}
