// Sends photons through the glass, and keeps a seed of each that the straight ray would not find.

import { sampleEmission } from '../../../lights/emission';
import { AreaLight } from '../../../lights/models/area';
import { Random, unitFloat } from '../../../math/random';
import {
  average,
  broadcast,
  isBlack,
  lengthSquared,
  minus,
  negate,
  plus,
  plusScaled,
  Vec3,
} from '../../../math/vector';
import { sampleWavelength } from '../../../math/wavelength';
import { Records } from '../../../memory/arrays';
import { borrow } from '../../../memory/scratch';
import { Bsdf, BsdfSample } from '../../../records/bsdf';
import { LightKind } from '../../../records/kinds.generated';
import { EmissionSample } from '../../../records/light';
import { Medium } from '../../../records/medium';
import { Surface } from '../../../records/surface';
import { useTime } from '../../../records/time';
import { world } from '../../../records/world';
import { isDeltaLight } from '../../../transport/direct';
import {
  bounce,
  findBounce,
  findGlass,
  MAX_BOUNCES,
  Obstacle,
  pointsAtGlass,
  SpecularChain,
  shadeGlass,
  TURN_COUNT,
  turnAt,
  withTurn,
} from './chain';
import { isBall, LightPoint } from './light-point';
import { Receiver } from './receiver';
import { placeOf, Seed } from './seed-tree';
import { solveStraight } from './straight';

/** In radians: a photon that arrives this near the straight ray's solution is on it. */
const SAME_HEADING: f32 = 0.01;

function scatters(medium: Medium | null): bool {
  return medium !== null && !isBlack(medium.scattering);
}

/** About the pdf that a connection has for a photon's start. A ball looks like a disk with a quarter of its area. */
function pdfOfStart(emission: EmissionSample): f32 {
  const area = changetype<AreaLight>(emission.light);
  const isRound = emission.light.kind === LightKind.Area && isBall(area, area.patch);
  return isRound ? 4 * emission.positionPdf : emission.positionPdf;
}

/** The host sets `seeds` and `capacity`, and leaves the rest at 0. */
@unmanaged
export class SeedShooter extends Random {
  seeds: Records<Seed>;
  count: i32;
  capacity: i32;
  /** Seeds on surfaces that took no reflection. There are many only where glass ripples. */
  refracted: i32;
  /** The summed weights of the photons that have landed where their light is hard to hit. */
  landedPower: f64;
  /** The same, each times the light's pdf there. */
  weightedPdf: f64;
  /** Set at the end, if bounces alone would find all the light behind the glass, although with more noise. */
  bouncesSuffice: bool;

  /** Chooses a specular lobe as a path would. False if the path would take a rough one, or end. */
  private chooseBounce(chain: SpecularChain, bsdf: Bsdf, sample: BsdfSample): bool {
    let rest = this.next();
    for (let turn = 0; turn < 2 * bsdf.lobeCount && turn < TURN_COUNT; turn++) {
      if (!findBounce(chain, bsdf, turn, sample)) continue;
      rest -= sample.pdf;
      if (rest < 0) return true;
    }
    return false;
  }

  /** The photon has come to the receiver from its last bounce, at `aim`. `length` is 1 on a surface. */
  private land(photon: SpecularChain, emission: EmissionSample, receiver: Receiver, aim: Vec3, length: f32): void {
    const light = receiver.light;
    const isDistant = light.isDistant();
    if (isDistant && !isDeltaLight(light.light)) light.setInSky(light.place, light.light, receiver.position);
    if (!light.isHardToHitFrom(receiver.position)) return;
    const power = average(emission.weight) as f64;
    this.landedPower += power;
    this.weightedPdf += power * (light.facingPdfFrom(receiver.position) as f64);
    if (this.count === this.capacity) return;
    const straight = borrow<SpecularChain>();
    if (!photon.reflects && solveStraight(straight, receiver)) {
      if (lengthSquared(plus(straight.heading, photon.direction)) < SAME_HEADING * SAME_HEADING) return;
    }
    const seed = this.seeds.at(this.count++);
    if (!photon.reflects && !isBlack(receiver.normal)) this.refracted++;
    seed.aim = aim;
    seed.place = placeOf(receiver);
    seed.bounces = photon.bounces;
    seed.turns = 0;
    for (let index = 0; index < photon.bounces; index++)
      seed.turns = withTurn(seed.turns, index, turnAt(photon.turns, photon.bounces - 1 - index));
    const spread = lengthSquared(minus(receiver.position, emission.origin)) / emission.directionPdf;
    seed.extent = length * (isDistant ? 1 / emission.positionPdf : spread / light.light.emissionPmf);
  }

  private follow(emission: EmissionSample, receiver: Receiver): void {
    const photon = borrow<SpecularChain>();
    const surface = borrow<Surface>();
    const sample = borrow<BsdfSample>();
    receiver.place(emission.origin, broadcast(0), 0);
    photon.leave(receiver, emission.direction);
    photon.medium = emission.medium;
    let obstacle = findGlass(photon, surface);
    while (obstacle === Obstacle.Glass && photon.bounces < MAX_BOUNCES) {
      if (!this.chooseBounce(photon, shadeGlass(receiver, surface), sample) || !bounce(photon, surface, sample)) return;
      const aim = surface.position;
      const medium = photon.medium;
      const before = photon.length;
      obstacle = findGlass(photon, surface);
      if (scatters(medium) || scatters(photon.medium)) {
        const isEndless = obstacle === Obstacle.None && scatters(photon.medium);
        const length = photon.length - before + (isEndless ? world.subjectRadius : 0);
        receiver.place(plusScaled(aim, photon.direction, this.next() * length), broadcast(0), 0);
        this.land(photon, emission, receiver, aim, length);
      }
      if (obstacle === Obstacle.Opaque) {
        receiver.place(surface.position, surface.normal, surface.error);
        this.land(photon, emission, receiver, aim, 1);
      }
    }
  }

  /** Shoots photon number `index`. False if it heads for no glass, and so has cost no ray. */
  shoot(index: u32): bool {
    this.seed(index, 0);
    useTime(world.hasMotion ? this.next() : 0);
    // The directions follow Roberts's R2 sequence, which leaves fewer spots of the glass without a photon.
    const even = f32x4(unitFloat(index * 0xc13fa9a9), unitFloat(index * 0x91e10da5), 0, 0);
    const uneven = f32x4(this.next(), this.next(), this.next(), this.next());
    const emission = borrow<EmissionSample>();
    if (!sampleEmission(uneven, even, emission) || isBlack(emission.weight)) return false;
    if (emission.light.kind === LightKind.Gradient || !pointsAtGlass(emission.origin, emission.direction)) return false;

    const light = borrow<LightPoint>();
    light.light = emission.light;
    light.surface = null;
    light.place = light.isDistant() ? negate(emission.direction) : emission.origin;
    light.pdf = pdfOfStart(emission);
    const receiver = borrow<Receiver>();
    receiver.light = light;
    receiver.maxBounces = MAX_BOUNCES;
    receiver.wavelength = sampleWavelength(this.next());
    this.follow(emission, receiver);
    return true;
  }
}
