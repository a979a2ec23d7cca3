// Whether it matters to a picture which of two faces back to back shows. Paths from the camera look for such faces, so
// those that nothing can see, as under a box on a floor, do not count.
import { findFaceFrom, intersect } from '../../accel/trace';
import { generateRay } from '../../cameras/camera';
import { crossingTransmittance, shade } from '../../materials/bsdf';
import { absLanes } from '../../math/lanes';
import { Random } from '../../math/random';
import { average, dot, facing, maxComponent, minus, negate, Vec3 } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, TransportMode } from '../../records/bsdf';
import { Interaction } from '../../records/interaction';
import { Barrier } from '../../records/part';
import { Ray } from '../../records/ray';
import { Backing, Surface } from '../../records/surface';
import { view } from '../../records/view';
import { Arrival } from '../../records/walk';
import { leavingPoint } from '../../shapes/spawn';
import { cull } from '../../transport/culling';
import { sampleScattering } from '../../transport/scattering';

const MAX_HITS = 12;
/** Rounding of the texture coordinates changes an albedo by less than this. */
const SAME_ALBEDO: f32 = 0.01;

function looksTheSameFromBehind(surface: Surface): bool {
  const part = surface.part;
  if (surface.light || part.boundsMedia || part.barrier === Barrier.Refracting) return false;
  return !part.material.oneSided && !part.material.isTilted();
}

function areAlike(a: Surface, b: Surface): bool {
  if (a.part.materialId !== b.part.materialId || !looksTheSameFromBehind(a) || !looksTheSameFromBehind(b)) return false;
  return maxComponent(absLanes(minus(shade(a).albedo, shade(b).albedo))) < SAME_ALBEDO;
}

/** Whether the face is part of an opaque solid: a ray into it meets the same part again, from within. */
function closesSolid(face: Surface): bool {
  const ray = borrow<Ray>();
  const opposite = borrow<Surface>();
  ray.direction = negate(face.normal);
  ray.origin = leavingPoint(face, ray.direction);
  ray.tMax = Infinity;
  if (face.part.barrier !== Barrier.Opaque || !intersect(ray, opposite)) return false;
  return opposite.part.shapeIndex === face.part.shapeIndex && dot(opposite.normal, ray.direction) > 0;
}

/** The bottom of a solid, which shows through the floor from below, counts only if the camera itself looks there. */
function matters(shown: Surface, direction: Vec3, isSeenDirectly: bool): bool {
  if (shown.backing === Backing.NextLayer) return true;
  const other = borrow<Surface>();
  if (!findFaceFrom(shown.position, facing(shown.normal, direction), other)) return false;
  // One face that shows from both sides hides the boundary of a volume, which some rays used to pass.
  if (dot(other.normal, shown.normal) > 0) return true;
  return !areAlike(shown, other) && (isSeenDirectly || !closesSolid(shown));
}

function pathMeetsPair(random: Random): bool {
  const ray = borrow<Ray>();
  const surface = borrow<Interaction>();
  const bounce = borrow<BsdfSample>();
  const x = (view.windowX as f32) + random.next() * (view.windowWidth as f32);
  const y = (view.windowY as f32) + random.next() * (view.windowHeight as f32);
  if (generateRay(view.camera, x, y, random.next(), random.next(), ray) === 0) return false;
  let isSeenDirectly = true;
  for (let hits = 0; hits < MAX_HITS && intersect(ray, surface); hits++) {
    if (surface.backing !== Backing.None && matters(surface, ray.direction, isSeenDirectly)) return true;
    if (isSeenDirectly) cull(surface, ray.direction);
    const passes =
      surface.skipped ||
      (surface.part.crossable && random.next() < average(crossingTransmittance(surface, ray.direction)));
    if (!passes) {
      const u = f32x4(random.next(), random.next(), random.next(), 0);
      surface.kind = Arrival.AtSurface;
      surface.wo = negate(ray.direction);
      surface.bsdf = shade(surface);
      if (!sampleScattering(surface, TransportMode.Radiance, u, bounce)) return false;
      ray.direction = bounce.wi;
      isSeenDirectly = false;
    }
    ray.origin = leavingPoint(surface, ray.direction);
    ray.tMax = Infinity;
  }
  return false;
}

/** Whether the path with this number meets two faces back to back that differ. */
export function meetsUnlikeFaces(path: u32): bool {
  const start = mark();
  const random = borrow<Random>();
  random.seed(path, 0);
  const found = pathMeetsPair(random);
  release(start);
  return found;
}
