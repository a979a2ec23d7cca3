// Choosing the points of a patch by the texture that covers it once.
import { broadcast, cross, dot, length, lengthSquared, minus, Vec3, xOf, yOf, zOf } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { FlatPatch } from '../records/mesh';
import { Patch, PatchKind } from '../records/patch';
import { QuadricPatch } from '../records/quadric';
import { Surface } from '../records/surface';
import { placeOnParallelogram } from '../shapes/flat-patch';
import { patchAtUv } from '../shapes/patches';
import { describeQuadric, localHit } from '../shapes/quadric';
import { ImportanceMap, sampleTexture, texturePdf } from '../textures/importance';

/** Returns the pdf per area, or 0 where the texture's coordinates are singular. */
export function samplePatchMap(map: ImportanceMap, patch: Patch, u: f32, v: f32, surface: Surface): f32 {
  const place = sampleTexture(map, u, v);
  const areaPerUv = patchAtUv(patch, xOf(place), yOf(place), surface);
  return areaPerUv > 0 ? zOf(place) / areaPerUv : 0;
}

/** Sets the texture coordinates, and their derivatives, for a position on the patch. */
function locate(patch: Patch, position: Vec3, surface: Surface): void {
  if (patch.kind >= PatchKind.Sphere) {
    const quadric = changetype<QuadricPatch>(patch).quadric;
    describeQuadric(quadric, localHit(quadric, position, broadcast(0), 0), surface);
    return;
  }
  const flat = changetype<FlatPatch>(patch);
  const alongS = minus(flat.b, flat.a);
  const alongT = minus(flat.c, flat.b);
  const offset = minus(position, flat.a);
  const span = cross(alongS, alongT);
  const inverseArea2: f32 = 1 / lengthSquared(span);
  const s = dot(cross(offset, alongT), span) * inverseArea2;
  placeOnParallelogram(flat, s, dot(cross(alongS, offset), span) * inverseArea2, surface);
}

export function patchMapPdf(map: ImportanceMap, patch: Patch, position: Vec3): f32 {
  const start = mark();
  const surface = borrow<Surface>();
  locate(patch, position, surface);
  const pdf = texturePdf(map, surface.u, surface.v) / length(cross(surface.dpdu, surface.dpdv));
  release(start);
  return pdf;
}
