// The light that the photons around a vertex send back along the path.

import { Blockage, blockage, occluded } from '../../accel/trace';
import { evaluateBsdf } from '../../materials/bsdf';
import { Random } from '../../math/random';
import { max, maxInt, PI } from '../../math/scalar';
import {
  broadcast,
  dot,
  length,
  minus,
  mix,
  plus,
  plusScaled,
  Spectrum,
  scale,
  sum,
  times,
  Vec3,
} from '../../math/vector';
import { evaluatePhase } from '../../media/phase';
import { borrow } from '../../memory/scratch';
import { Bsdf, BsdfValue, TransportMode } from '../../records/bsdf';
import { Flight, Medium } from '../../records/medium';
import { Ray } from '../../records/ray';
import { Surface } from '../../records/surface';
import { world } from '../../records/world';
import { leavingPoint } from '../../shapes/spawn';
import { mediumBeyond } from '../../transport/walk';
import { Counter, count } from '../../work/counters';
import { photonShare } from './contract';
import { positionOf } from './grid';
import { Photon, PhotonKind } from './photon';

/** A vertex that asks for photons. */
@unmanaged
export class Receiver {
  position: Vec3;
  wo: Vec3;
  /** Null in a medium. Then `flight` holds, and otherwise `surface`. */
  bsdf: Bsdf | null;
  surface: Surface;
  flight: Flight;
  /** In which the path arrived. */
  medium: Medium | null;
  /** The lengths of a photon's walk that make a path of the wanted depth. */
  minSegments: i32;
  maxSegments: i32;
  /** Whether the path ends here whatever the direction, so that photons bring all of the light. */
  isLast: bool;
  random: Random;
}

@unmanaged
export class Estimate {
  total: Spectrum;
  receiver: Receiver;
  /** One of the photons, drawn by what each adds. */
  witness: Photon | null;
  scattering: BsdfValue;
}

export function borrowEstimate(receiver: Receiver): Estimate {
  const estimate = borrow<Estimate>();
  estimate.total = broadcast(0);
  estimate.receiver = receiver;
  estimate.witness = null;
  estimate.scattering = borrow<BsdfValue>();
  return estimate;
}

/** A photon from another facet may graze this one, where a tilted normal would give it any weight. */
const MIN_COSINE: f32 = 0.02;

/** `kernel` is the photon's weight for its distance, with a mean of 1 over the disc or the ball. */
export function addPhoton(estimate: Estimate, photon: Photon, kernel: f32): void {
  const receiver = estimate.receiver;
  const segments = photon.segments as i32;
  if (segments < receiver.minSegments || segments > receiver.maxSegments) return;
  const wi = photon.direction();
  const bsdf = receiver.bsdf;
  const scattering = estimate.scattering;
  let weight = kernel;
  if (bsdf) {
    evaluateBsdf(bsdf, receiver.wo, wi, TransportMode.Radiance, scattering);
    // The value has a cosine, and so has the pdf with which photons land.
    weight /= max(abs<f32>(dot(wi, receiver.surface.normal)), MIN_COSINE);
  } else {
    scattering.pdf = evaluatePhase(receiver.flight.phase, receiver.flight.g, receiver.wo, wi);
    scattering.value = broadcast(scattering.pdf);
  }
  const isSharp = (photon.kind & (PhotonKind.SharpCaustic | PhotonKind.SharpVolume)) !== 0;
  if (!isSharp && !receiver.isLast) weight *= photonShare(scattering.pdf);
  const light = scale(times(photon.power(), scattering.value), weight);
  estimate.total = plus(estimate.total, light);
  if (receiver.random.next() * sum(estimate.total) < sum(light)) estimate.witness = photon;
}

/** Two rays that meet must overlap, or a wall could slip between them. */
const OVERLAP: f32 = 1.001;

function blockageBetween(from: Vec3, to: Vec3): Blockage {
  const ray = borrow<Ray>();
  const distance = length(minus(to, from));
  ray.origin = from;
  ray.direction = scale(minus(to, from), 1 / distance);
  ray.tMax = distance * OVERLAP;
  count(Counter.Rays, 1);
  if (world.hasCrossings) return blockage(ray);
  return occluded(ray) ? Blockage.Opaque : Blockage.Clear;
}

/** On a surface the way is an arch, to clear the surface's own curve. */
function blockageTo(receiver: Receiver, photon: Photon): Blockage {
  const there = positionOf(changetype<usize>(photon));
  if (!receiver.bsdf) return blockageBetween(receiver.position, there);
  const wi = photon.direction();
  const normal = receiver.surface.normal;
  const here = leavingPoint(receiver.surface, wi);
  const height = copysign<f32>(0.5 * length(minus(there, here)), dot(wi, normal));
  const apex = plusScaled(mix(here, there, 0.5), normal, height);
  return maxInt(blockageBetween(here, apex), blockageBetween(there, apex));
}

/** Whether only one of the two is in a medium, though nothing parts them: the scene does not say where a light is. */
function isStray(receiver: Receiver, photon: Photon): bool {
  const medium = receiver.bsdf ? mediumBeyond(receiver.surface, photon.direction(), receiver.medium) : receiver.medium;
  return (medium !== null) !== photon.cameThroughMedium();
}

/**
 * The radiance, if `shot` particles left the photons; in a medium, per unit of σs. Photons behind a wall must not
 * count. Testing the witness alone, for all of them, takes as much light away on average as testing each would.
 */
export function radianceOf(estimate: Estimate, radiusSquared: f32, shot: f32): Spectrum {
  const witness = estimate.witness;
  if (!witness) return broadcast(0);
  const between = blockageTo(estimate.receiver, witness);
  if (between === Blockage.Opaque) return broadcast(0);
  if (between === Blockage.Clear && isStray(estimate.receiver, witness)) count(Counter.StrayLightPaths, 1);
  const disc = PI * radiusSquared;
  const size: f32 = estimate.receiver.bsdf ? disc : (4.0 / 3.0) * disc * sqrt<f32>(radiusSquared);
  return scale(estimate.total, 1 / (size * shot));
}
