// Makes one path from the camera, turns it round into one from the light, and then makes it by every strategy.

import { sampleCameraRay } from '../../src/kernel/film/camera-ray';
import {
  borrowPixelStreams,
  PathStreams,
  sampleAllStrategies,
  sampleStrategy,
} from '../../src/kernel/integrators/bdpt/bdpt';
import { asLightSample, turnEmitter } from '../../src/kernel/integrators/bdpt/emitters';
import { Bidirectional } from '../../src/kernel/integrators/bdpt/settings';
import { borrowFilmSink, PathSink } from '../../src/kernel/integrators/bdpt/sink';
import {
  connectInner,
  connectToSensor,
  deliverDirectLight,
  deliverHits,
} from '../../src/kernel/integrators/bdpt/strategies';
import {
  append,
  sampleCameraSubpath,
  sampleLightSubpath,
  setBouncePdfs,
  vertexAt,
} from '../../src/kernel/integrators/bdpt/subpath';
import { Vertex } from '../../src/kernel/integrators/bdpt/vertex';
import { describePhoton, leavesPhoton, MergePhoton, Merging } from '../../src/kernel/integrators/vcm/merge-photons';
import { mergeWeight } from '../../src/kernel/integrators/vcm/vcm';
import { maxInt, minInt, square } from '../../src/kernel/math/scalar';
import { broadcast, negate } from '../../src/kernel/math/vector';
import { copyRecord } from '../../src/kernel/memory/arrays';
import { borrow, borrowRecords, mark, release } from '../../src/kernel/memory/scratch';
import { BsdfValue, TransportMode } from '../../src/kernel/records/bsdf';
import { LightSample } from '../../src/kernel/records/light';
import { CameraSample } from '../../src/kernel/records/ray';
import { Task, useTask } from '../../src/kernel/records/task';
import { useView, View, view } from '../../src/kernel/records/view';
import { Arrival } from '../../src/kernel/records/walk';
import { borrowSampler, StreamUse, startSample } from '../../src/kernel/sampling/sampler';
import { connectToLight } from '../../src/kernel/transport/direct';
import { evaluateScattering, mediumTowards } from '../../src/kernel/transport/scattering';
import { resetCounters } from '../../src/kernel/work/counters';
import { flushOutputs, openOutputs } from '../../src/kernel/work/output';

const LONGEST = 8;

/** Sample `index`, of a pixel that changes with it. */
function begin(viewAddress: usize, index: i32, sample: CameraSample): PathStreams {
  const task = borrow<Task>();
  task.logging = true;
  useTask(task);
  useView(changetype<View>(viewAddress));
  resetCounters();
  openOutputs();
  const sampler = borrowSampler(view.sampler);
  startSample(sampler, StreamUse.Pixel, index, 0);
  sampleCameraRay(sample, index % view.filmWidth, (index / view.filmWidth) % view.filmHeight, sampler);
  return borrowPixelStreams(sample, sampler);
}

function copyOf(vertex: Vertex): Vertex {
  const copy = borrow<Vertex>();
  copyRecord<Vertex>(copy, vertex);
  copy.throughput = broadcast(1);
  return copy;
}

/** Appends `next` to a subpath by evaluating the pdfs that a walk gets by sampling. */
function appendEvaluated(vertex: Vertex, next: Vertex, settings: Bidirectional): void {
  const wi = negate(next.wo);
  if (vertex.kind === Arrival.AtEmitter) turnEmitter(vertex, wi);
  if (!vertex.isEndpoint()) {
    const scattering = borrow<BsdfValue>();
    evaluateScattering(vertex, vertex.wo, wi, vertex.mode, scattering);
    vertex.onwardPdf = scattering.pdf;
    setBouncePdfs(vertex, wi);
  }
  append(vertex, next, settings);
}

/** The subpath from the emitter that `last` hit, back along the camera's walk to its second vertex. */
function turnRound(last: Vertex, settings: Bidirectional): Vertex {
  const emitter = copyOf(changetype<Vertex>(last.hits));
  turnEmitter(emitter, emitter.wo);
  let end = emitter;
  let onward = negate(emitter.wo);
  for (let source = last; source.order > 1; source = changetype<Vertex>(source.previous)) {
    const vertex = copyOf(source);
    vertex.wo = onward;
    vertex.medium = mediumTowards(source, onward);
    vertex.eta = 1 / source.eta;
    vertex.segments = end.order;
    appendEvaluated(end, vertex, settings);
    end = vertex;
    onward = negate(source.wo);
  }
  return emitter;
}

function connectToOwnEmitter(emitter: Vertex, camera: Vertex, sink: PathSink): void {
  const sample = borrow<LightSample>();
  if (!asLightSample(emitter, camera.position, sample)) return;
  sample.pdf *= emitter.directPdf / emitter.pdf;
  const direct = sample.pdf > 0 ? connectToLight(camera, sample) : null;
  if (direct) deliverDirectLight(direct, camera, sink);
}

/** A sink that splats nothing. */
function borrowHoldingSink(sample: CameraSample, settings: Bidirectional): PathSink {
  const sink = borrowFilmSink(sample, settings);
  sink.held = borrowRecords<CameraSample>(settings.maxLightVertices);
  sink.heldCount = 0;
  return sink;
}

function weighMerge(light: Vertex, camera: Vertex, settings: Merging): f32 {
  if (settings.mergeArea === 0 || !leavesPhoton(light) || camera.isSpecular()) return 0;
  const photon = borrow<MergePhoton>();
  const scattering = borrow<BsdfValue>();
  describePhoton(light, settings, photon);
  evaluateScattering(camera, camera.wo, light.wo, TransportMode.Radiance, scattering);
  return mergeWeight(camera, photon, light.wo, scattering.pdf, settings);
}

function makeByAll(sensor: Vertex, last: Vertex, settings: Merging, sink: PathSink): f32 {
  changetype<Vertex>(last.hits).hits = null;
  const emitter = turnRound(last, settings);
  let merges: f32 = 0;
  if (last.order < settings.maxCameraVertices) deliverHits(last, sink);
  for (let s = 1; s <= minInt(last.order, settings.maxLightVertices); s++) {
    const light = changetype<Vertex>(vertexAt(emitter, s));
    const camera = changetype<Vertex>(vertexAt(sensor, last.order + 1 - s));
    if (s > 1) merges += weighMerge(light, changetype<Vertex>(camera.next), settings);
    if (light.isSpecular() || camera.isSpecular() || camera.order > settings.maxCameraVertices) continue;
    if (camera.order === 1) {
      if (settings.lightImage) connectToSensor(light, broadcast(0), sink);
    } else if (s === 1) connectToOwnEmitter(light, camera, sink);
    else connectInner(light, camera, sink);
  }
  return merges;
}

/** Reports one path once for each strategy that connects it, and returns the weights of those that merge it. */
export function probeStrategies(viewAddress: usize, index: i32, mergeRadius: f32): f32 {
  const start = mark();
  const sample = borrow<CameraSample>();
  const streams = begin(viewAddress, index, sample);
  const settings = borrow<Merging>();
  copyRecord<Bidirectional>(settings, changetype<Bidirectional>(view.integrator));
  settings.mergeArea = square(mergeRadius);
  const sensor = sampleCameraSubpath(sample, LONGEST, settings, streams.camera);
  let merges: f32 = 0;
  for (let order = LONGEST; order > 0; order--) {
    const last = vertexAt(sensor, order);
    const emitter = last ? last.hits : null;
    if (emitter === null || (emitter.distant && order === 1)) continue;
    merges = makeByAll(
      changetype<Vertex>(sensor),
      changetype<Vertex>(last),
      settings,
      borrowHoldingSink(sample, settings),
    );
    break;
  }
  flushOutputs();
  release(start);
  return merges;
}

/** Reports a sample's paths of strategy (s, t), or with a negative s those of all. Returns how many the sink holds. */
export function probeSample(viewAddress: usize, index: i32, s: i32, t: i32): i32 {
  const start = mark();
  const sample = borrow<CameraSample>();
  const streams = begin(viewAddress, index, sample);
  const settings = changetype<Bidirectional>(view.integrator);
  const sink = borrowHoldingSink(sample, settings);
  if (s < 0) sampleAllStrategies(streams, sink);
  else sampleStrategy(s, t, streams, sink);
  flushOutputs();
  release(start);
  return sink.heldCount;
}

/**
 * The largest relative difference between the pdfs that a subpath was sampled with and those that evaluation gives; −1
 * if it has fewer than three vertices.
 */
export function probeSubpathError(viewAddress: usize, index: i32, fromLight: bool): f32 {
  const start = mark();
  const sample = borrow<CameraSample>();
  const streams = begin(viewAddress, index, sample);
  const settings = changetype<Bidirectional>(view.integrator);
  const first = fromLight
    ? sampleLightSubpath(LONGEST, settings, streams.light)
    : sampleCameraSubpath(sample, LONGEST, settings, streams.camera);
  let error: f32 = -1;
  for (let order = 1; vertexAt(first, maxInt(3, order + 1)) !== null; order++) {
    const vertex = changetype<Vertex>(vertexAt(first, order));
    const sampled = changetype<Vertex>(vertex.next);
    const from = copyOf(vertex);
    const to = copyOf(sampled);
    appendEvaluated(from, to, settings);
    error = f32.max(error, abs<f32>(to.pdf / sampled.pdf - 1));
    if (vertex.kind === Arrival.AtEmitter) error = f32.max(error, abs<f32>(from.pdf / vertex.pdf - 1));
  }
  release(start);
  return error;
}
