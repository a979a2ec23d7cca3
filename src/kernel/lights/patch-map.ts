// Choosing the points of a patch by an importance map over its unit square. That is the square of the texture
// coordinates where those cover the patch once, and otherwise the square of the numbers that `samplePatch` takes.
import { max } from '../math/scalar';
import { broadcast, cross, dot, length, lengthSquared, minus, Vec3, vec3, xOf, yOf, zOf } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { FlatPatch } from '../records/mesh';
import { Patch, PatchKind } from '../records/patch';
import { QuadricPatch } from '../records/quadric';
import { Surface } from '../records/surface';
import { placeOnParallelogram, placeOnTriangle } from '../shapes/flat-patch';
import { patchAtUv, samplePatch } from '../shapes/patches';
import { describeQuadric, localHit } from '../shapes/quadric';
import { ImportanceMap, sampleTexture, texturePdf } from '../textures/importance';

function isMappedByUv(patch: Patch): bool {
  return patch.kind >= PatchKind.Sphere || changetype<FlatPatch>(patch).coversUv;
}

/** Places the surface at a point of the patch's square, and returns the area there for each unit of the square. */
export function placeOnSquare(patch: Patch, x: f32, y: f32, surface: Surface): f32 {
  if (isMappedByUv(patch)) return patchAtUv(patch, x, y, surface);
  samplePatch(patch, x, y, surface);
  return patch.area;
}

/** Returns the pdf per area, or 0 where the texture's coordinates are singular. */
export function samplePatchMap(map: ImportanceMap, patch: Patch, u: f32, v: f32, surface: Surface): f32 {
  const place = sampleTexture(map, u, v);
  const areaPerUnit = placeOnSquare(patch, xOf(place), yOf(place), surface);
  return areaPerUnit > 0 ? zOf(place) / areaPerUnit : 0;
}

/** The (s, t) for which a + s·(b − a) + t·(c − b) is `position`. */
function sharesOf(flat: FlatPatch, position: Vec3): Vec3 {
  const alongS = minus(flat.b, flat.a);
  const alongT = minus(flat.c, flat.b);
  const offset = minus(position, flat.a);
  const span = cross(alongS, alongT);
  const inverseArea2: f32 = 1 / lengthSquared(span);
  return vec3(dot(cross(offset, alongT), span) * inverseArea2, dot(cross(alongS, offset), span) * inverseArea2, 0);
}

/** Describes the surface at a position on the patch, as far as shading needs. */
export function locateOnPatch(patch: Patch, position: Vec3, surface: Surface): void {
  if (patch.kind >= PatchKind.Sphere) {
    const quadric = changetype<QuadricPatch>(patch).quadric;
    describeQuadric(quadric, localHit(quadric, position, broadcast(0), 0), surface);
    surface.position = position;
    return;
  }
  const flat = changetype<FlatPatch>(patch);
  const shares = sharesOf(flat, position);
  const s = xOf(shares);
  const t = yOf(shares);
  if (patch.kind === PatchKind.Triangle) placeOnTriangle(flat, vec3(1 - s, s - t, t), surface);
  else placeOnParallelogram(flat, s, t, surface);
}

/** The two numbers for which `samplePatch` gives this position. On a triangle it inverts `squareToTriangle`. */
function uniformsOf(flat: FlatPatch, position: Vec3): Vec3 {
  const shares = sharesOf(flat, position);
  if (flat.kind !== PatchKind.Triangle) return shares;
  const third = yOf(shares);
  const second = xOf(shares) - third;
  return vec3(second + third - max(third - second, 0), second + third - max(second - third, 0), 0);
}

/** The pdf of `samplePatchMap`, per area. */
export function patchMapPdf(map: ImportanceMap, patch: Patch, position: Vec3): f32 {
  if (!isMappedByUv(patch)) {
    const place = uniformsOf(changetype<FlatPatch>(patch), position);
    return texturePdf(map, xOf(place), yOf(place)) / patch.area;
  }
  const start = mark();
  const surface = borrow<Surface>();
  locateOnPatch(patch, position, surface);
  const pdf = texturePdf(map, surface.u, surface.v) / length(cross(surface.dpdu, surface.dpdv));
  release(start);
  return pdf;
}
