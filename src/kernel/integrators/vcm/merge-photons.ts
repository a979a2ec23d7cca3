// The light subpaths that leave photons for merging.

import { hash } from '../../math/random';
import { minInt, PI, square } from '../../math/scalar';
import { copyRecord } from '../../memory/arrays';
import { borrow, mark, release } from '../../memory/scratch';
import { Light } from '../../records/light';
import { Medium } from '../../records/medium';
import { shouldStop, task } from '../../records/task';
import { view } from '../../records/view';
import { Arrival } from '../../records/walk';
import { borrowSampler, StreamUse } from '../../sampling/sampler';
import { useTimeOfPass } from '../../sampling/time';
import { wavelengthOfPass } from '../../sampling/wavelength';
import { leavingPoint } from '../../shapes/spawn';
import { receivesLight } from '../../transport/scattering';
import { Counter, count } from '../../work/counters';
import { FIRST_PHOTON_ORDER, sumLightSide } from '../bdpt/mis';
import { Bidirectional } from '../bdpt/settings';
import { sampleLightSubpath } from '../bdpt/subpath';
import { Vertex } from '../bdpt/vertex';
import { startParticle } from '../particles/numbering';
import { ProgressiveMapper } from '../photon/radius';
import { MAX_PHOTON_SEGMENTS, Photon } from '../photon/record';
import { borrowPhotonRun, Shooting } from '../photon/runs';

@unmanaged
export class Merging extends Bidirectional {
  /** The number of light subpaths that leave one pass's photons. */
  walks: i32;
  /** The first radius is found as for `sppm`, by these settings. */
  survey: ProgressiveMapper;
}

/** A vertex of a light subpath, with what MIS must know of the vertices before it. It has no `particle` or `PhotonKind`. */
@unmanaged
export class MergePhoton extends Photon {
  /** The vertex's `pdf`. */
  pdf: f32;
  /**
   * The MIS terms of the strategies in which the camera's walk samples the vertex before it, for a pdf of 1 towards
   * that vertex. Like all terms in merging, they are relative to the strategy that connects that vertex to this place.
   */
  misSum: f32;
  /** The length of the edge that led here. */
  length: f32;
  /** The `mediumTag` of that edge. */
  medium: u16;
  /** The vertex's `order`. */
  order: u8;
  /** It is 1 if the vertex before it is not specular, and so could be connected to this place, and otherwise 0. */
  connectable: u8;
}

/** Tells media apart. An address would differ between machines. */
export function mediumTag(medium: Medium | null): u16 {
  return medium ? ((hash(reinterpret<u32>(medium.nominalExtinction)) | 1) as u16) : 0;
}

/** The render's settings, for a pass that merges within `radius`. */
export function borrowMerging(radius: f32): Merging {
  const settings = borrow<Merging>();
  copyRecord<Merging>(settings, changetype<Merging>(view.integrator));
  settings.mergeArea = PI * square(radius) * (settings.walks as f32);
  return settings;
}

export function leavesPhoton(vertex: Vertex): bool {
  if (vertex.order < FIRST_PHOTON_ORDER || vertex.kind !== Arrival.AtSurface) return false;
  return receivesLight(vertex) && !vertex.leavesBody();
}

export function describePhoton(vertex: Vertex, settings: Merging, photon: MergePhoton): void {
  const previous = changetype<Vertex>(vertex.previous);
  const endPdf = vertex.falloff * previous.cosine(vertex.wo);
  const beforePdf = changetype<Vertex>(previous.previous).reversePdf;
  photon.setPosition(leavingPoint(vertex, vertex.wo));
  photon.setDirection(vertex.wo);
  if (vertex.wavelength > 0) photon.noteWavelength();
  photon.setPower(vertex.throughput, changetype<Light>(vertex.source));
  photon.particle = 0;
  photon.setKind(0, previous.passage);
  photon.segments = minInt(vertex.segments, MAX_PHOTON_SEGMENTS) as u8;
  photon.pdf = vertex.pdf;
  photon.misSum = sumLightSide(settings, previous, previous.isSpecular(), 1, endPdf, beforePdf) as f32;
  photon.length = 1 / sqrt<f32>(vertex.falloff);
  photon.medium = mediumTag(vertex.medium);
  photon.order = vertex.order as u8;
  photon.connectable = previous.isSpecular() ? 0 : 1;
}

/** Runs a unit whose input is a `Shooting`, and whose payload is runs of `MergePhoton`s. */
export function shootMergePhotons(): void {
  const shooting = changetype<Shooting>(task.input);
  const settings = borrowMerging(shooting.radius);
  const run = borrowPhotonRun<MergePhoton>(shooting);
  const sampler = borrowSampler(view.sampler);
  sampler.sharedWavelength = wavelengthOfPass(sampler, task.firstPass);
  useTimeOfPass(task.firstPass);
  const start = mark();
  for (let index = 0; index < task.count && !shouldStop(); index++) {
    startParticle(sampler, StreamUse.Merging, task.firstPass, settings.walks, task.first + index);
    let vertex = sampleLightSubpath(settings.maxLightVertices, settings, sampler);
    while (vertex) {
      if (leavesPhoton(vertex)) describePhoton(vertex, settings, changetype<MergePhoton>(run.add()));
      vertex = vertex.next;
    }
    release(start);
  }
  run.flush();
  count(Counter.ShotParticles, task.count as f64);
}
