// Specular connections: next-event estimation through and off smooth glass. A vertex chooses a point of a small light,
// and looks for chains to it: one from the straight ray, and any others from the seeds that photons have left nearby.

import { contribute } from '../../../film/contribute';
import { absLanes } from '../../../math/lanes';
import { hashPair, Random } from '../../../math/random';
import { max, min, minInt } from '../../../math/scalar';
import { average, broadcast, isBlack, negate, Spectrum, scale, times } from '../../../math/vector';
import { wavelengthWeight } from '../../../math/wavelength';
import { borrow, mark, release } from '../../../memory/scratch';
import { BsdfValue, TransportMode } from '../../../records/bsdf';
import { Interaction } from '../../../records/interaction';
import { Passage, passageOf, UNSCATTERED, withPassage } from '../../../records/path-tag';
import { Arrival } from '../../../records/walk';
import { draw } from '../../../sampling/sampler';
import { isDeltaLight } from '../../../transport/direct';
import { evaluateScattering, mediumTowards } from '../../../transport/scattering';
import { isCatcher } from '../../../transport/tagging';
import { visibilityWithinDepth } from '../../../transport/visibility';
import { borrowBasin, isInBasin, solveSeed } from './basin';
import { borrowCopy, SpecularChain } from './chain';
import { ConnectingPath } from './connecting-path';
import { LightPoint, sampleLightPoint } from './light-point';
import { isSameSolution } from './newton';
import { Receiver } from './receiver';
import { cellAround, SeedNode } from './seed-tree';
import { solveStraight } from './straight';
import { borrowReceiver, connectionWeight, seedProbability, solutionPdf } from './weights';

/** A vertex that the path reaches with less looks for connections only by chance. */
const SURE_THROUGHPUT: f32 = 0.75;

/** The connections of one vertex, with their random numbers. */
@unmanaged
class Search extends Random {
  path: ConnectingPath;
  vertex: Interaction;
  receiver: Receiver;
  /** The solution that the straight ray gave, if any. */
  straight: SpecularChain | null;
  /** What a bounce would bring that happened on the latest solution, as a mean over the channels. */
  byBounce: f32;

  /** What a solution brings if it is sure to be found, but with the weight of one that is found with `probability`. */
  lightOf(solution: SpecularChain, probability: f32): Spectrum {
    const path = this.path;
    const vertex = this.vertex;
    const receiver = this.receiver;
    const scattering = borrow<BsdfValue>();
    evaluateScattering(vertex, vertex.wo, solution.heading, TransportMode.Radiance, scattering);
    const weight = connectionWeight(solution, receiver, path.connectingProbability * probability, scattering.pdf);
    const arriving = times(solution.weight, receiver.light.radianceTo(solution.origin));
    let light = times(times(path.throughput, scattering.value), arriving);
    this.byBounce = average(light) / (scattering.pdf * solution.probability);
    light = scale(light, weight / (path.connectingProbability * solutionPdf(solution, receiver)));
    if (!(average(absLanes(light)) > 0)) return broadcast(0);
    if (solution.disperses && path.wavelength === 0) light = times(light, wavelengthWeight(receiver.wavelength));

    // The last ray is a shadow ray of the path as it would be after the chain's bounces.
    const shadow = borrowCopy(solution);
    receiver.light.aim(shadow);
    const segments = path.segments;
    const maxDepth = minInt(path.maxDepth + solution.bounces, path.maxSegments);
    path.segments += solution.bounces + (path.countCrossings ? solution.crossings : 0);
    light = path.segments < maxDepth ? times(light, visibilityWithinDepth(shadow, path, maxDepth)) : broadcast(0);
    path.segments = segments;
    return light;
  }

  add(solution: SpecularChain, light: Spectrum): void {
    this.path.savedVariance += average(light) * max(0, this.byBounce - average(light));
    const tag = this.path.tagVia(this.vertex, solution.heading);
    const beyond = solution.reflects ? Passage.Scattered : Passage.Clear;
    contribute(this.path.sample, light, this.receiver.light.light, withPassage(tag, beyond));
  }

  connectStraight(): void {
    const solution = borrow<SpecularChain>();
    this.straight = solveStraight(solution, this.receiver) ? solution : null;
    if (!this.straight) return;
    const light = this.lightOf(solution, 1);
    if (!isBlack(light)) this.add(solution, light);
  }

  connectFromSeed(cell: SeedNode): void {
    const trying = seedProbability(cell);
    if (!(this.next() < trying)) return;
    const receiver = this.receiver;
    const index = (this.nextBits() % (cell.count as u32)) as i32;
    const seed = cell.seeds.at(index);
    const solution = borrow<SpecularChain>();
    if (!solveSeed(seed, receiver, solution) || !isInBasin(seed, receiver, solution)) return;
    const straight = this.straight;
    if (straight !== null && isSameSolution(straight, solution)) return;
    const basin = borrowBasin(solution, receiver, cell);
    const probability = trying * basin.share();
    const light = this.lightOf(solution, probability);
    if (!isBlack(light)) this.add(solution, scale(light, (basin.countTrials(index, this) as f32) / probability));
  }
}

function describe(vertex: Interaction, receiver: Receiver): void {
  receiver.place(vertex.position, vertex.normal, vertex.error);
  receiver.frontMedium = mediumTowards(vertex, vertex.normal);
  receiver.backMedium = mediumTowards(vertex, negate(vertex.normal));
  // A chain to a light with an area must be the very path that a bounce takes, and bounces are not lifted.
  if (vertex.kind === Arrival.AtSurface && isDeltaLight(receiver.light.light)) receiver.softened = vertex;
}

/** The light on a shadow catcher that the camera sees is no part of the picture. */
function showsCatcher(path: ConnectingPath, vertex: Interaction): bool {
  const isSeen = path.tag === UNSCATTERED || passageOf(path.tag) === Passage.Clear;
  return isSeen && vertex.kind === Arrival.AtSurface && isCatcher(vertex);
}

function connect(path: ConnectingPath, vertex: Interaction, u: v128): void {
  const search = borrow<Search>();
  const bits = v128.xor(u, i32x4.shl(vertex.position, 8));
  search.seed(i32x4.extract_lane(bits, 0), hashPair(i32x4.extract_lane(bits, 1), i32x4.extract_lane(bits, 2)));
  if (!(search.next() < path.connectingProbability)) return;
  const light = borrow<LightPoint>();
  if (!sampleLightPoint(vertex.position, u, light) || !light.isHardToHitFrom(vertex.position)) return;
  const receiver = borrowReceiver(path, light, path.segments);
  describe(vertex, receiver);
  search.path = path;
  search.vertex = vertex;
  search.receiver = receiver;
  search.connectStraight();
  const cell = cellAround(path.seedTree, receiver);
  if (cell) search.connectFromSeed(cell);
}

/** Adds the light of the chains that the path's current vertex finds, and sets the path's `connectingProbability`. */
export function addSpecularConnections(path: ConnectingPath, vertex: Interaction): void {
  const u = draw(path.sampler);
  if (path.segments + 2 > path.maxSegments || showsCatcher(path, vertex)) return;
  path.connectingProbability = min(1, (average(absLanes(path.throughput)) * path.squaredEta) / SURE_THROUGHPUT);
  const start = mark();
  connect(path, vertex, u);
  release(start);
}
