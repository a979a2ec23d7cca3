// Vertex connection and merging (Georgiev et al. 2012; Hachisuka et al. 2012): bidirectional path tracing, with photon
// mapping at every vertex on a surface as further strategies under the same MIS.

import { contribute } from '../../film/contribute';
import { Random } from '../../math/random';
import { max, min } from '../../math/scalar';
import { average, isBlack, length, minus, plusScaled, Spectrum, scale, times, Vec3 } from '../../math/vector';
import { borrow, borrowRecords, mark, release } from '../../memory/scratch';
import { BsdfValue, TransportMode } from '../../records/bsdf';
import { PathTag, withPassage } from '../../records/path-tag';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { task } from '../../records/task';
import { Arrival } from '../../records/walk';
import { world } from '../../records/world';
import { wavelengthOfPass } from '../../sampling/wavelength';
import { leavingPoint } from '../../shapes/spawn';
import { evaluateScattering, isConnectable, mediumTowards } from '../../transport/scattering';
import { ShadowRay, surfaceVisibility } from '../../transport/visibility';
import { borrowPixelStreams, sampleAllStrategies } from '../bdpt/bdpt';
import { misRatio, misTerm, sumCameraSide } from '../bdpt/mis';
import { borrowFilmSink } from '../bdpt/sink';
import { reversePdfBefore, Vertex } from '../bdpt/vertex';
import { PhotonTask } from '../photon/contract';
import { borrowGridSearch, gridAt, HashGrid, nextNear, positionOf } from '../photon/grid';
import { surveyRadius } from '../photon/radius';
import { sortGrids } from '../photon/sort';
import { borrowMerging, MergePhoton, Merging, mediumTag, shootMergePhotons } from './merge-photons';

/** A photon's flux has its cosine in it already, so the BSDF's is divided out, by no less than this. */
const MIN_COSINE: f32 = 1e-3;
/** One shadow ray serves up to this many photons. */
const PHOTONS_PER_RAY = 64;

/** The light of one photon, which is held until a shadow ray has been traced. */
@unmanaged
class Merge {
  value: Spectrum;
  photon: MergePhoton;
  tag: PathTag;
}

/** The weight of a merge under MIS. `pdf` is the one with which the vertex samples the photon's `direction`. */
export function mergeWeight(vertex: Vertex, photon: MergePhoton, direction: Vec3, pdf: f32, settings: Merging): f32 {
  const beforePdf = reversePdfBefore(vertex, direction);
  const sum =
    (photon.connectable as f64) +
    (photon.misSum as f64) * misTerm(settings, pdf) +
    sumCameraSide(settings, vertex, false, (photon.order as i32) - 1, photon.pdf, beforePdf);
  return misRatio(misTerm(settings, (photon.pdf as f64) * settings.mergeArea), sum);
}

/** Finds what a photon gives the vertex, before the vertex's own throughput. False if it gives nothing. */
function evaluateMerge(
  vertex: Vertex,
  photon: MergePhoton,
  settings: Merging,
  scattering: BsdfValue,
  merge: Merge,
): bool {
  const segments = vertex.segments + (photon.segments as i32);
  if (segments > settings.maxDepth || segments < settings.minDepth) return false;
  const direction = photon.direction();
  if (vertex.isBlockedTowards(direction) || photon.medium !== mediumTag(mediumTowards(vertex, direction))) return false;
  evaluateScattering(vertex, vertex.wo, direction, TransportMode.Radiance, scattering);
  if (isBlack(scattering.value)) return false;
  const weight = mergeWeight(vertex, photon, direction, scattering.pdf, settings);
  const cosine = max(vertex.cosine(direction), MIN_COSINE);
  merge.value = scale(
    times(photon.powerFor(vertex.wavelength), scattering.value),
    weight / (cosine * settings.mergeArea),
  );
  merge.photon = photon;
  merge.tag = withPassage(vertex.tagVia(direction), photon.passage());
  return true;
}

/**
 * Whether no wall stands between the vertex and the photon. The ray ends a little way back along the photon's last
 * edge, so as to clear a surface that bulges between them.
 */
function seesPhoton(vertex: Vertex, photon: MergePhoton): bool {
  const position = positionOf(changetype<usize>(photon));
  const setback: f32 = 0.5 * min(length(minus(position, vertex.position)), photon.length);
  const ray = borrow<ShadowRay>();
  ray.setBetween(leavingPoint(vertex, photon.direction()), plusScaled(position, photon.direction(), setback));
  return !(ray.tMax > 0) || !isBlack(surfaceVisibility(ray));
}

/**
 * Adds the light of the photons around a vertex. One of them, sampled in proportion to its light, is tested for
 * visibility on behalf of all. On average that leaves out just the light of the hidden ones.
 */
function mergeAt(vertex: Vertex, grid: HashGrid, settings: Merging, random: Random, sample: CameraSample): void {
  const search = borrowGridSearch(grid, vertex.position, grid.radius);
  const scattering = borrow<BsdfValue>();
  const merges = borrowRecords<Merge>(PHOTONS_PER_RAY);
  let record = nextNear(search);
  while (record !== 0) {
    let held = 0;
    let sum: f32 = 0;
    let tested: MergePhoton | null = null;
    for (; record !== 0 && held < PHOTONS_PER_RAY; record = nextNear(search)) {
      if (!evaluateMerge(vertex, changetype<MergePhoton>(record), settings, scattering, merges.at(held))) continue;
      const brightness = average(merges.at(held++).value);
      sum += brightness;
      if (random.next() * sum < brightness) tested = changetype<MergePhoton>(record);
    }
    if (!tested || !seesPhoton(vertex, tested)) continue;
    for (let index = 0; index < held; index++) {
      const merge = merges.at(index);
      contribute(sample, times(merge.value, vertex.throughput), merge.photon.light(), merge.tag);
    }
  }
}

/**
 * The batch shares a grid for each of its passes. The unit's input is the first of those passes, one 32-bit integer.
 */
export function traceVcm(_settings: Merging, sample: CameraSample, sampler: Sampler): void {
  if (!sortGrids(task.shared)) return;
  const grid = gridAt(task.shared, sampler.index - load<u32>(task.input));
  const settings = borrowMerging(grid.radius);
  const random = borrow<Random>();
  random.seed(sampler.key, sampler.index);
  const streams = borrowPixelStreams(sample, sampler);
  if (world.hasDispersion) streams.shareWavelength(wavelengthOfPass(sampler, sampler.index));
  let vertex = sampleAllStrategies(streams, borrowFilmSink(sample, settings));
  const start = mark();
  while (vertex) {
    if (vertex.kind === Arrival.AtSurface && isConnectable(vertex)) mergeAt(vertex, grid, settings, random, sample);
    release(start);
    vertex = vertex.next;
  }
}

export function runVcmTask(settings: Merging): void {
  if (task.kind === PhotonTask.Shoot) shootMergePhotons();
  else surveyRadius(settings.survey);
}
