// The tangent space of a texture that reads a UV set other than 0.
import {
  cross,
  dot,
  facing,
  isFiniteVector,
  length,
  normalize,
  plusScaled,
  scale,
  Vec3,
  vec3,
  xOf,
  yOf,
} from '../math/vector';
import { copyRecord } from '../memory/arrays';
import { borrow, mark, release } from '../memory/scratch';
import { TriangleMesh } from '../records/mesh';
import { Surface } from '../records/surface';
import { Texture } from '../records/texture';
import { mapByUvs } from './mesh';

/**
 * The surface with the `dpdu` and `dpdv` of the texture's UV set. Unless that is set 0, it is a copy on the scratch
 * stack, and is good only for that texture. A mesh's own tangents keep their directions, since its maps were baked for them.
 */
export function inUvSetOf(texture: Texture, surface: Surface): Surface {
  const uvs = surface.extraUvs(texture.uvSet);
  if (!uvs) return surface;
  const mesh = changetype<TriangleMesh>(surface.mesh);
  const mapped = borrow<Surface>();
  copyRecord<Surface>(mapped, surface);
  mapByUvs(mesh, uvs, mapped);
  if (mesh.tangents) {
    mapped.dpdu = scale(normalize(surface.dpdu), length(mapped.dpdu));
    mapped.dpdv = scale(normalize(surface.dpdv), length(mapped.dpdv));
  }
  return mapped;
}

function tangentAlongU(surface: Surface): Vec3 {
  return normalize(plusScaled(surface.dpdu, surface.shadingNormal, -dot(surface.dpdu, surface.shadingNormal)));
}

function bitangentAlongV(surface: Surface): Vec3 {
  return facing(cross(surface.shadingNormal, tangentAlongU(surface)), surface.dpdv);
}

/** Takes a direction (x, y, 0) from the tangent space of the texture's UV set to that of set 0. */
export function fromUvSetOf(texture: Texture, surface: Surface, direction: Vec3): Vec3 {
  if (!surface.extraUvs(texture.uvSet)) return direction;
  const start = mark();
  const mapped = inUvSetOf(texture, surface);
  const inWorld = plusScaled(scale(tangentAlongU(mapped), xOf(direction)), bitangentAlongV(mapped), yOf(direction));
  release(start);
  const turned = vec3(dot(inWorld, tangentAlongU(surface)), dot(inWorld, bitangentAlongV(surface)), 0);
  return isFiniteVector(turned) ? turned : direction;
}
