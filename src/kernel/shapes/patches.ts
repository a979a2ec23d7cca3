// Sampling of emitting shapes. Pdfs here leave out the probability of choosing the patch.
import { dot, lengthSquared, minus, Vec3, xOf, yOf } from '../math/vector';
import { squareToTriangle } from '../math/warp';
import { borrow, mark, release } from '../memory/scratch';
import { FlatPatch } from '../records/mesh';
import { Patch, PatchKind } from '../records/patch';
import { QuadricPatch } from '../records/quadric';
import { Surface } from '../records/surface';
import { parallelogramAtUv, placeOnParallelogram, placeOnTriangle } from './flat-patch';
import { apparentSize, conePdf, ENCLOSING_SIZE, quadricAtUv, sampleQuadric, sampleSphereCone } from './quadric-patch';
import { ROUNDING } from './rounding';
import { SphericalRectangle } from './spherical-rectangle';
import { sampleSphericalTriangle, triangleSolidAngle } from './spherical-triangle';

/** Beyond three radii, distance and cosine vary too little over a patch to repay sampling by solid angle. */
export const NEAR_RADII_SQUARED: f32 = 9;
/** Below this many steradians, or this close to the plane, the spherical formulas lose their precision. */
export const MIN_SOLID_ANGLE: f32 = 0.004;
const MIN_DEPTH_SQUARED: f32 = 1e-7;

function useSolidAngleSampling(patch: FlatPatch, point: Vec3): bool {
  const offset = minus(point, patch.center);
  if (lengthSquared(offset) > NEAR_RADII_SQUARED * patch.radiusSquared) return false;
  const depth = dot(offset, patch.normal);
  return depth * depth > MIN_DEPTH_SQUARED * patch.radiusSquared;
}

/** Uniform by area, so with pdf 1 / `patch.area`. */
export function samplePatch(patch: Patch, u: f32, v: f32, surface: Surface): void {
  switch (patch.kind) {
    case PatchKind.Triangle:
      placeOnTriangle(changetype<FlatPatch>(patch), squareToTriangle(u, v), surface);
      return;
    case PatchKind.Parallelogram:
    case PatchKind.Rectangle:
      placeOnParallelogram(changetype<FlatPatch>(patch), u, v, surface);
      return;
    case PatchKind.Sphere:
    case PatchKind.Quadric:
      sampleQuadric(changetype<QuadricPatch>(patch), u, v, surface);
      return;
    default:
      unreachable();
  }
}

/**
 * The point with the given texture coordinates. Returns the area there for each unit of uv, or 0 if the unit square
 * does not cover the patch exactly once. It does so on every analytic shape, and on a parallelogram with `coversUv`.
 */
export function patchAtUv(patch: Patch, u: f32, v: f32, surface: Surface): f32 {
  if (patch.kind >= PatchKind.Sphere) return quadricAtUv(changetype<QuadricPatch>(patch).quadric, u, v, surface);
  return parallelogramAtUv(changetype<FlatPatch>(patch), u, v, surface);
}

/** The pdf, per solid angle at `point`, of a choice uniform by area. */
function pdfByArea(patch: Patch, point: Vec3, surface: Surface): f32 {
  const offset = minus(surface.position, point);
  const distance2 = lengthSquared(offset);
  const pdf = (distance2 / patch.area) * (sqrt<f32>(distance2) / abs<f32>(dot(offset, surface.normal)));
  return pdf < Infinity ? pdf : 0;
}

/** Returns the pdf, or 0 without sampling where the patch is better sampled by area. */
function sampleBySolidAngle(patch: Patch, point: Vec3, u: f32, v: f32, surface: Surface): f32 {
  if (patch.kind === PatchKind.Sphere) {
    const sphere = changetype<QuadricPatch>(patch).quadric;
    const size = apparentSize(sphere, point);
    if (!(size < ENCLOSING_SIZE)) return 0;
    sampleSphereCone(sphere, point, size, u, v, surface);
    return conePdf(size);
  }
  const flat = changetype<FlatPatch>(patch);
  if (patch.kind === PatchKind.Triangle && useSolidAngleSampling(flat, point)) {
    const solidAngle = triangleSolidAngle(flat, point);
    if (!(solidAngle > MIN_SOLID_ANGLE)) return 0;
    placeOnTriangle(flat, sampleSphericalTriangle(flat, point, solidAngle, u, v), surface);
    return 1 / solidAngle;
  }
  if (patch.kind !== PatchKind.Rectangle || !useSolidAngleSampling(flat, point)) return 0;
  const scratch = mark();
  const rectangle = borrow<SphericalRectangle>();
  rectangle.see(flat, point);
  const pdf = uniformPdf(rectangle.solidAngle);
  if (pdf > 0) {
    const shares = rectangle.sample(u, v);
    placeOnParallelogram(flat, xOf(shares), yOf(shares), surface);
  }
  release(scratch);
  return pdf;
}

function uniformPdf(solidAngle: f32): f32 {
  return solidAngle > MIN_SOLID_ANGLE ? 1 / solidAngle : 0;
}

/** Chooses a point to light `point` from. Returns the pdf per solid angle, or 0 for no sample. */
export function samplePatchFrom(patch: Patch, point: Vec3, u: f32, v: f32, surface: Surface): f32 {
  let pdf = sampleBySolidAngle(patch, point, u, v, surface);
  if (pdf === 0) {
    samplePatch(patch, u, v, surface);
    pdf = pdfByArea(patch, point, surface);
  }
  surface.distance = sqrt<f32>(lengthSquared(minus(surface.position, point)));
  // A shadow ray's direction and `tMax` are rounded too, so it misses its target by a share of its length.
  surface.error += ROUNDING * surface.distance;
  return pdf < Infinity ? pdf : 0;
}

function rectangleSolidAngle(patch: FlatPatch, point: Vec3): f32 {
  const scratch = mark();
  const rectangle = borrow<SphericalRectangle>();
  rectangle.see(patch, point);
  const solidAngle = rectangle.solidAngle;
  release(scratch);
  return solidAngle;
}

/** The pdf with which `samplePatchFrom` chooses `surface`. It reads only the `position` and the `normal`. */
export function patchPdfFrom(patch: Patch, point: Vec3, surface: Surface): f32 {
  const flat = changetype<FlatPatch>(patch);
  let pdf: f32 = 0;
  if (patch.kind === PatchKind.Sphere) {
    const sphere = changetype<QuadricPatch>(patch).quadric;
    const size = apparentSize(sphere, point);
    if (size < ENCLOSING_SIZE) {
      const onNearSide = sphere.side * dot(surface.normal, minus(point, surface.position)) >= 0;
      return onNearSide ? conePdf(size) : 0;
    }
  } else if (patch.kind === PatchKind.Triangle && useSolidAngleSampling(flat, point)) {
    pdf = uniformPdf(triangleSolidAngle(flat, point));
  } else if (patch.kind === PatchKind.Rectangle && useSolidAngleSampling(flat, point)) {
    pdf = uniformPdf(rectangleSolidAngle(flat, point));
  }
  return pdf > 0 ? pdf : pdfByArea(patch, point, surface);
}
