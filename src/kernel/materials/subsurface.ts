// Finds where light that entered a body comes out, by probing the surface along three axes (King et al. 2013).
// One of the points that the probes meet is kept, in proportion to the light it carries (Talbot et al. 2005).
import { intersect } from '../accel/trace';
import { fresnelHeadOn } from '../bsdfs/fresnel';
import { borrowHighlight, FresnelTerm } from '../bsdfs/highlight';
import { diffusingBody } from '../bsdfs/models/plastic';
import { exp4, log, unitCircle } from '../math/elementary';
import { combine } from '../math/frame';
import { ALMOST_ONE, INV_PI, max, min, safeSqrt, square } from '../math/scalar';
import {
  average,
  broadcast,
  component,
  dot,
  isBlack,
  length,
  maxComponent,
  minus,
  negate,
  over,
  plus,
  plusScaled,
  Spectrum,
  scale,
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
import { Bsdf } from '../records/bsdf';
import { Ray } from '../records/ray';
import { Surface } from '../records/surface';
import { leavingPoint } from '../shapes/spawn';
import { attach, borrowFramed } from './bsdf';

/** In widths of the profile. Beyond it lies 0.03% of the light. */
const MAX_RADIUS: f32 = 24;
const MAX_CROSSINGS = 64;
/** The weight of a probe along a tangent against the one along the normal, where either could find a point. */
const SIDEWAYS: f32 = 0.25;

/** The profile times its radius, which takes out its pole. Over a plane, the profile integrates to 1. */
function profileTimesRadius(width: Spectrum, radius: f32): Spectrum {
  const slow = exp4(over(broadcast(-radius * (1.0 / 3.0)), width));
  return over(scale(plus(slow, times(slow, times(slow, slow))), 0.125 * INV_PI), width);
}

/** The profile is two exponentials, with a quarter of the light in the narrow one. */
function sampleRadius(width: f32, u: f32): f32 {
  return u < 0.25 ? -width * log(1 - 4 * u) : -3 * width * log((1 - u) * (4.0 / 3.0));
}

/** Per unit area at the exit, over all channels, of a probe along `axis`. */
function probePdf(width: Spectrum, offset: Vec3, exitNormal: Vec3, axis: Vec3): f32 {
  const radius = max(length(plusScaled(offset, axis, -dot(offset, axis))), 1e-12);
  return (average(profileTimesRadius(width, radius)) * abs<f32>(dot(exitNormal, axis))) / radius;
}

/** The point that is kept, of those met so far. */
@unmanaged
class Reservoir {
  /** The kept point's factor for the throughput, over its mean. */
  hue: Spectrum;
  exit: Surface;
  /** The sum of the means of all points' factors. */
  total: f32;
  /** Makes the choices, and is stretched back to the unit interval after each. */
  u: f32;

  offer(point: Surface, factor: Spectrum): void {
    const mean = average(factor);
    if (!(mean > 1e-20)) return;
    this.total += mean;
    const probability = mean / this.total;
    if (this.u < probability) {
      this.u = min(this.u / probability, ALMOST_ONE);
      this.hue = scale(factor, 1 / mean);
      copyRecord<Surface>(this.exit, point);
    } else {
      this.u = min((this.u - probability) / (1 - probability), ALMOST_ONE);
    }
  }
}

/** The profile at `point`, over the weighted sum of the pdfs with which the three probes find it. */
function exitFactor(entry: Surface, bsdf: Bsdf, point: Surface): Spectrum {
  const width = bsdf.entered.width;
  const offset = minus(point.position, entry.position);
  const sideways =
    probePdf(width, offset, point.normal, bsdf.tangent) + probePdf(width, offset, point.normal, bsdf.bitangent);
  const pdf = probePdf(width, offset, point.normal, bsdf.normal) + SIDEWAYS * sideways;
  const distance = max(length(offset), 1e-12);
  return pdf > 1e-20 ? scale(profileTimesRadius(width, distance), 1 / (distance * pdf)) : broadcast(0);
}

/** Offers each point of the entry's part that lies on a ray. */
function probe(ray: Ray, entry: Surface, bsdf: Bsdf, weight: f32, reservoir: Reservoir): void {
  const hit = borrow<Surface>();
  for (let step = 0; step < MAX_CROSSINGS && ray.tMax > 0 && intersect(ray, hit); step++) {
    if (hit.part === entry.part && hit.instance === entry.instance) {
      reservoir.offer(hit, scale(exitFactor(entry, bsdf, hit), weight));
    }
    ray.origin = leavingPoint(hit, ray.direction);
    ray.tMax -= hit.distance;
  }
}

/** The factor for the throughput of the point that it leaves in `exit`; black if there is none. */
function findExit(entry: Surface, bsdf: Bsdf, u: v128, exit: Surface): Spectrum {
  const reservoir = borrow<Reservoir>();
  reservoir.hue = broadcast(0);
  reservoir.exit = exit;
  reservoir.total = 0;
  reservoir.u = wOf(u);
  const width = bsdf.entered.width;
  const radius = sampleRadius(component(width, min(3 * zOf(u), 3 * ALMOST_ONE) as i32), xOf(u));
  const halfLength = safeSqrt(square(MAX_RADIUS * maxComponent(width)) - square(radius));
  const disk = scale(unitCircle(yOf(u)), radius);
  const ray = borrow<Ray>();
  for (let axis = 0; axis < 3; axis++) {
    const first = axis === 0 ? bsdf.bitangent : bsdf.tangent;
    const second = axis === 2 ? bsdf.bitangent : bsdf.normal;
    const along = axis === 0 ? bsdf.tangent : axis === 1 ? bsdf.bitangent : bsdf.normal;
    ray.origin = plus(entry.position, combine(first, second, along, vec3(xOf(disk), yOf(disk), halfLength)));
    ray.direction = negate(along);
    ray.tMax = 2 * halfLength;
    probe(ray, entry, bsdf, axis === 2 ? 1 : SIDEWAYS, reservoir);
  }
  return scale(reservoir.hue, reservoir.total);
}

/** Seen along its normal, it is Lambert's BRDF shaped by the boundary's transmittance, with an albedo of 1. */
function exitBsdf(exit: Surface, eta: f32): Bsdf {
  const bsdf = borrowFramed(exit);
  const boundary = borrowHighlight(FresnelTerm.Dielectric, broadcast(0), eta);
  const body = diffusingBody(boundary, broadcast(1 / (1 - fresnelHeadOn(eta))), null);
  attach(bsdf, body, broadcast(1), 1);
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
  const factor = findExit(surface, bsdf, u, exit);
  release(start);
  if (isBlack(factor)) return null;
  weight.set(0, factor);

  // A body whose surface faces inwards was entered from behind, and is left the same way.
  if (bsdf.enteredFromBehind) {
    exit.normal = negate(exit.normal);
    exit.shadingNormal = negate(exit.shadingNormal);
  }
  return exitBsdf(exit, bsdf.entered.eta);
}
