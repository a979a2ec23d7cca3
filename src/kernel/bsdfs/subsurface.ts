// Finds where light that entered a body comes out, by probing the surface along one of three axes (King et al. 2013).
import { intersect } from '../accel/trace';
import { exp4, log, unitCircle } from '../math/elementary';
import { combine } from '../math/frame';
import { Random } from '../math/random';
import { ALMOST_ONE, INV_PI, least, most, safeSqrt, square } from '../math/scalar';
import {
  average,
  component,
  dot,
  largest,
  length,
  minus,
  negate,
  over,
  plus,
  plusScaled,
  Spectrum,
  scale,
  splat,
  times,
  Vec3,
  vec3,
  wOf,
  xOf,
  yOf,
  zOf,
} from '../math/vector';
import { copyRecord, Slice } from '../memory/arrays';
import { borrow, mark, release } from '../memory/scratch';
import { leavingPoint } from '../shapes/spawn';
import { Ray, Surface } from '../shapes/surface';
import { borrowFramed } from './bsdf';
import { Bsdf } from './contract';
import { fresnelHeadOn } from './fresnel';
import { borrowHighlight, FresnelTerm } from './highlight';
import { diffusingBody } from './models/plastic';
import { attach } from './shading-frame';

/** In widths of the profile. Beyond it lies 0.03% of the light. */
const REACH: f32 = 24;
const MOST_CROSSINGS = 64;
/** Of probing along the normal; the two tangents share the rest. */
const NORMAL_CHANCE: f32 = 0.8;

/** The profile times its radius, which takes out its pole. Over a plane, the profile integrates to 1. */
function profileTimesRadius(width: Spectrum, radius: f32): Spectrum {
  const slow = exp4(over(splat(-radius * (1.0 / 3.0)), width));
  return over(scale(plus(slow, times(slow, times(slow, slow))), 0.125 * INV_PI), width);
}

/** The profile is two exponentials, with a quarter of the light in the narrow one. */
function sampleRadius(width: f32, u: f32): f32 {
  return u < 0.25 ? -width * log(1 - 4 * u) : -3 * width * log((1 - u) * (4.0 / 3.0));
}

/** Per unit area at the exit, over all channels, of a probe along `axis`. */
function probeDensity(width: Spectrum, offset: Vec3, exitNormal: Vec3, axis: Vec3): f32 {
  const radius = most(length(plusScaled(offset, axis, -dot(offset, axis))), 1e-12);
  return (average(profileTimesRadius(width, radius)) * abs<f32>(dot(exitNormal, axis))) / radius;
}

/** Counts the points of the entry's part on a ray, and leaves one of them, each as likely, in `exit`. */
function pickCrossing(ray: Ray, entry: Surface, u: f32, exit: Surface): i32 {
  const hit = borrow<Surface>();
  const random = borrow<Random>();
  random.seed(reinterpret<u32>(u), 0);
  let count = 0;
  for (let step = 0; step < MOST_CROSSINGS && ray.reach > 0 && intersect(ray, hit); step++) {
    if (hit.part === entry.part && hit.instance === entry.instance) {
      count++;
      if (random.next() * (count as f32) < 1) copyRecord<Surface>(exit, hit);
    }
    ray.origin = leavingPoint(hit, ray.direction);
    ray.reach -= hit.distance;
  }
  return count;
}

function probe(surface: Surface, bsdf: Bsdf, u: v128, exit: Surface): i32 {
  const width = bsdf.entered.width;
  const channel = least(3 * zOf(u), 3 * ALMOST_ONE) as i32;
  const choice: f32 = 3 * zOf(u) - (channel as f32);
  const axis = choice < NORMAL_CHANCE ? 2 : choice < 0.5 * (1 + NORMAL_CHANCE) ? 0 : 1;
  const radius = sampleRadius(component(width, channel), xOf(u));
  const halfLength = safeSqrt(square(REACH * largest(width)) - square(radius));
  const disk = scale(unitCircle(yOf(u)), radius);
  const first = axis === 0 ? bsdf.bitangent : bsdf.tangent;
  const second = axis === 2 ? bsdf.bitangent : bsdf.normal;
  const along = axis === 0 ? bsdf.tangent : axis === 1 ? bsdf.bitangent : bsdf.normal;
  const ray = borrow<Ray>();
  ray.origin = plus(surface.position, combine(first, second, along, vec3(xOf(disk), yOf(disk), halfLength)));
  ray.direction = negate(along);
  ray.reach = 2 * halfLength;
  return pickCrossing(ray, surface, wOf(u), exit);
}

/** Seen along its normal, it is Lambert's BRDF shaped by the boundary's transmittance, with an albedo of 1. */
function exitBsdf(exit: Surface, eta: f32): Bsdf {
  const bsdf = borrowFramed(exit);
  const boundary = borrowHighlight(FresnelTerm.Dielectric, splat(0), eta);
  const body = diffusingBody(boundary, splat(1 / (1 - fresnelHeadOn(eta))), null);
  attach(bsdf, body, exit.normal, exit.shadingNormal);
  return bsdf;
}

/**
 * Follows a `Lobe.Subsurface` sample of `bsdf` at `surface` to `exit`, which must be another record. Stores the factor
 * for the path's throughput in `weight` at index 0, and returns the BSDF there, to be used with `exit.shadingNormal` as
 * `wo`; it is on the scratch stack. Null if the light is lost. All four numbers of `u` are used.
 */
export function sampleSubsurface(
  surface: Surface,
  bsdf: Bsdf,
  u: v128,
  exit: Surface,
  weight: Slice<Spectrum>,
): Bsdf | null {
  const start = mark();
  const crossings = probe(surface, bsdf, u, exit);
  release(start);
  if (crossings === 0) return null;

  const width = bsdf.entered.width;
  const offset = minus(exit.position, surface.position);
  const sideways =
    probeDensity(width, offset, exit.normal, bsdf.tangent) + probeDensity(width, offset, exit.normal, bsdf.bitangent);
  const density =
    NORMAL_CHANCE * probeDensity(width, offset, exit.normal, bsdf.normal) + 0.5 * (1 - NORMAL_CHANCE) * sideways;
  if (!(density > 1e-20)) return null;
  const distance = most(length(offset), 1e-12);
  weight.set(0, scale(profileTimesRadius(width, distance), (crossings as f32) / (distance * density)));

  // A body whose surface faces inwards was entered from behind, and is left the same way.
  if (bsdf.enteredFromBehind) {
    exit.normal = negate(exit.normal);
    exit.shadingNormal = negate(exit.shadingNormal);
  }
  return exitBsdf(exit, bsdf.entered.eta);
}
