// The walks from the lights that leave photons for merging.

import { hash } from '../../math/random';
import { minInt, PI, square } from '../../math/scalar';
import { nominalExtinction } from '../../media/medium';
import { copyRecord } from '../../memory/arrays';
import { borrow, mark, release } from '../../memory/scratch';
import { Light } from '../../records/light';
import { Medium } from '../../records/medium';
import { shouldStop, task } from '../../records/task';
import { view } from '../../records/view';
import { borrowSampler, StreamUse } from '../../sampling/sampler';
import { leavingPoint } from '../../shapes/spawn';
import { Counter, count } from '../../work/counters';
import { Channel, emit } from '../../work/output';
import { walkFromLight } from '../bdpt/bidirectional';
import { FIRST_PHOTON_ORDER, lightSideSay } from '../bdpt/mis';
import { Bidirectional } from '../bdpt/settings';
import { Vertex, VertexKind } from '../bdpt/vertex';
import { startParticle } from '../particles/numbering';
import { ProgressiveMapper } from '../photon/radius';
import { MAX_PHOTON_SEGMENTS, Photon } from '../photon/record';

@unmanaged
export class Merging extends Bidirectional {
  /** Those that leave one pass's photons. */
  walks: i32;
  /** The first radius is found as for `sppm`, by these settings. */
  survey: ProgressiveMapper;
}

/** A vertex from a light, with what MIS must know of the subpath behind it. Of `Photon`, `particle` and `kind` are 0. */
@unmanaged
export class MergePhoton extends Photon {
  /** As in `Vertex`. */
  pdf: f32;
  /**
   * The say of the strategies that make the vertex before it from the camera's side, for a pdf of 1 towards that
   * vertex. Like all say in merging, it is relative to joining that vertex to this place.
   */
  say: f32;
  /** Of the edge that led here. */
  length: f32;
  /** See `mediumTag`. */
  medium: u16;
  /** The vertex's `order`. */
  order: u8;
  /** 1 if the vertex before it is not specular, so that it could be joined to this place; otherwise 0. */
  joinable: u8;
}

/** Tells media apart, in place of an address. */
export function mediumTag(medium: Medium | null): u16 {
  return medium ? ((hash(reinterpret<u32>(nominalExtinction(medium))) | 1) as u16) : 0;
}

/** The render's settings, for a pass that merges within `radius`. */
export function borrowMerging(radius: f32): Merging {
  const settings = borrow<Merging>();
  copyRecord<Merging>(settings, changetype<Merging>(view.integrator));
  settings.mergeArea = PI * square(radius) * (settings.walks as f32);
  return settings;
}

export function leavesPhoton(vertex: Vertex): bool {
  return vertex.order >= FIRST_PHOTON_ORDER && vertex.kind === VertexKind.Surface && vertex.connectable;
}

export function describePhoton(vertex: Vertex, settings: Merging, photon: MergePhoton): void {
  const previous = changetype<Vertex>(vertex.previous);
  const reached = previous.pdfFrom(vertex.edge, 1);
  const before = changetype<Vertex>(previous.previous).reversePdf;
  photon.setPosition(leavingPoint(vertex, vertex.back()));
  photon.setDirection(vertex.back());
  let emitter = previous;
  while (emitter.previous) emitter = changetype<Vertex>(emitter.previous);
  photon.setPower(vertex.throughput, changetype<Light>(emitter.light));
  photon.particle = 0;
  photon.kind = 0;
  photon.segments = minInt(vertex.segments, MAX_PHOTON_SEGMENTS) as u8;
  photon.pdf = vertex.pdf;
  photon.say = lightSideSay(settings, previous, previous.isSpecular(), 1, reached, before) as f32;
  photon.length = 1 / sqrt<f32>(vertex.edge.falloff);
  photon.medium = mediumTag(vertex.edge.medium);
  photon.order = vertex.order as u8;
  photon.joinable = previous.isSpecular() ? 0 : 1;
}

/** A unit whose input is the pass's radius, one 32-bit float, and whose payload is `MergePhoton`s. */
export function shootMergePhotons(): void {
  const settings = borrowMerging(load<f32>(task.input));
  const sampler = borrowSampler(view.sampler);
  const start = mark();
  for (let index = 0; index < task.count && !shouldStop(); index++) {
    startParticle(sampler, StreamUse.Merging, task.firstPass, settings.walks, task.first + index);
    let vertex = walkFromLight(settings.maxLightVertices, settings, sampler);
    while (vertex) {
      if (leavesPhoton(vertex)) describePhoton(vertex, settings, emit<MergePhoton>(Channel.Payload));
      vertex = vertex.next;
    }
    release(start);
  }
  count(Counter.ShotParticles, task.count as f64);
}
