// Vertex connection and merging (Georgiev et al. 2012; Hachisuka et al. 2012): bidirectional path tracing, with photon
// mapping at every vertex on a surface as further strategies under the same MIS.

import { Blockage, blockage } from '../../accel/trace';
import { Random } from '../../math/random';
import { max, min } from '../../math/scalar';
import { average, broadcast, isBlack, plus, plusScaled, Spectrum, scale, times, Vec3 } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfValue } from '../../records/bsdf';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { task } from '../../records/task';
import { leavingPoint } from '../../shapes/spawn';
import { ShadowRay } from '../../transport/visibility';
import { Counter, count } from '../../work/counters';
import { borrowPixelStreams, sampleAllStrategies } from '../bdpt/bidirectional';
import { cameraSideSay, say, shareOfSay } from '../bdpt/mis';
import { evaluate, reversePdfBefore } from '../bdpt/scatter';
import { borrowFilmSink } from '../bdpt/sink';
import { Vertex, VertexKind } from '../bdpt/vertex';
import { borrowGridSearch, gridAt, HashGrid, nextNear, positionOf } from '../photon/grid';
import { borrowMerging, MergePhoton, Merging, mediumTag } from './merge-photons';

/** A photon's flux has its cosine in it already, so the BSDF's is divided out, by no less than this. */
const MIN_COSINE: f32 = 1e-3;

/** The share of this merge under MIS. `pdf` is the vertex's, for sampling the photon's `direction`. */
export function mergeWeight(vertex: Vertex, photon: MergePhoton, direction: Vec3, pdf: f32, settings: Merging): f32 {
  const before = reversePdfBefore(vertex, direction);
  const total =
    (photon.joinable as f64) +
    (photon.say as f64) * say(settings, pdf) +
    cameraSideSay(settings, vertex, false, (photon.order as i32) - 1, photon.pdf, before);
  return shareOfSay(say(settings, (photon.pdf as f64) * settings.mergeArea), total);
}

/** The weighted radiance that one photon gives the vertex, before the vertex's own throughput. */
function mergeOne(vertex: Vertex, photon: MergePhoton, settings: Merging, scattering: BsdfValue): Spectrum {
  const segments = vertex.segments + (photon.segments as i32);
  if (segments > settings.maxDepth || segments < settings.minDepth) return broadcast(0);
  const direction = photon.direction();
  if (vertex.isBlockedTowards(direction) || photon.medium !== mediumTag(vertex.mediumTowards(direction)))
    return broadcast(0);
  evaluate(vertex, direction, scattering);
  if (isBlack(scattering.value)) return broadcast(0);
  const weight = mergeWeight(vertex, photon, direction, scattering.pdf, settings);
  const cosine = max(vertex.cosine(direction), MIN_COSINE);
  return scale(times(photon.power(), scattering.value), weight / (cosine * settings.mergeArea));
}

/**
 * Whether no wall stands between the vertex and the photon. The ray aims a little way back along the photon's last
 * edge, so as to clear a surface that bulges between them.
 */
function seesPhoton(vertex: Vertex, photon: MergePhoton, distance: f32): bool {
  const target = plusScaled(
    positionOf(changetype<usize>(photon)),
    photon.direction(),
    0.5 * min(distance, photon.length),
  );
  count(Counter.Rays, 1);
  const shadow = borrow<ShadowRay>();
  shadow.setBetween(leavingPoint(vertex, photon.direction()), target);
  return !(shadow.tMax > 0) || blockage(shadow) !== Blockage.Opaque;
}

/** One photon, drawn by what it gives, answers for the visibility of all: on average that leaves out just the hidden ones. */
function mergeAt(vertex: Vertex, grid: HashGrid, settings: Merging, random: Random): Spectrum {
  const search = borrowGridSearch(grid, vertex.position, grid.radius);
  const scattering = borrow<BsdfValue>();
  let radiance = broadcast(0);
  let witness: MergePhoton | null = null;
  let witnessDistanceSquared: f32 = 0;
  for (let record = nextNear(search); record !== 0; record = nextNear(search)) {
    const given = mergeOne(vertex, changetype<MergePhoton>(record), settings, scattering);
    radiance = plus(radiance, given);
    if (random.next() * average(radiance) < average(given)) {
      witness = changetype<MergePhoton>(record);
      witnessDistanceSquared = search.distanceSquared;
    }
  }
  if (!witness || !seesPhoton(vertex, witness, sqrt<f32>(witnessDistanceSquared))) return broadcast(0);
  return times(radiance, vertex.throughput);
}

/** The batch shares a grid for each of its passes; the unit's input is the first of those passes, one 32-bit integer. */
export function traceMerging(sample: CameraSample, sampler: Sampler): Spectrum {
  const grid = gridAt(task.shared, sampler.index - load<u32>(task.input));
  const settings = borrowMerging(grid.radius);
  const sink = borrowFilmSink(sample, settings);
  const random = borrow<Random>();
  random.seed(sampler.key, sampler.index);
  let vertex = sampleAllStrategies(borrowPixelStreams(sample, sampler), settings, sink);
  let radiance = sink.radiance;
  const start = mark();
  while (vertex) {
    if (vertex.kind === VertexKind.Surface && vertex.connectable)
      radiance = plus(radiance, mergeAt(vertex, grid, settings, random));
    release(start);
    vertex = vertex.next;
  }
  return radiance;
}
