// Makes one path from the camera, turns it round into one from the light, and then makes it by every strategy.

import { sampleCameraRay } from '../../src/kernel/film/camera-ray';
import {
  borrowPixelStreams,
  PathStreams,
  sampleAllStrategies,
  sampleStrategy,
  walkFromCamera,
  walkFromLight,
} from '../../src/kernel/integrators/bdpt/bidirectional';
import { viewEmitter } from '../../src/kernel/integrators/bdpt/emitters';
import { evaluate } from '../../src/kernel/integrators/bdpt/scatter';
import { Bidirectional } from '../../src/kernel/integrators/bdpt/settings';
import { borrowListSink, PathSink } from '../../src/kernel/integrators/bdpt/sink';
import { hitEmitters, joinInner, joinToLightSample, joinToSensor } from '../../src/kernel/integrators/bdpt/strategies';
import { update, verify } from '../../src/kernel/integrators/bdpt/verify';
import { Edge, Vertex, vertexAt } from '../../src/kernel/integrators/bdpt/vertex';
import { describePhoton, leavesPhoton, MergePhoton, Merging } from '../../src/kernel/integrators/vcm/merge-photons';
import { mergeWeight } from '../../src/kernel/integrators/vcm/merging';
import { minInt, square } from '../../src/kernel/math/scalar';
import { broadcast, negate, plus, scale } from '../../src/kernel/math/vector';
import { copyRecord } from '../../src/kernel/memory/arrays';
import { borrow, mark, release } from '../../src/kernel/memory/scratch';
import { BsdfValue, TransportMode } from '../../src/kernel/records/bsdf';
import { LightSample } from '../../src/kernel/records/light';
import { CameraSample } from '../../src/kernel/records/ray';
import { Task, useTask } from '../../src/kernel/records/task';
import { useView, View, view } from '../../src/kernel/records/view';
import { borrowSampler, StreamUse, startSample } from '../../src/kernel/sampling/sampler';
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
  copy.next = null;
  copy.throughput = broadcast(1);
  return copy;
}

/** The subpath from the emitter that `last` found, back along the camera's walk to its second vertex. */
function turnRound(last: Vertex, settings: Bidirectional): Vertex {
  const emitter = copyOf(changetype<Vertex>(last.found));
  let end = emitter;
  for (let source = last; source.order > 1; source = changetype<Vertex>(source.previous)) {
    const vertex = copyOf(source);
    vertex.mode = TransportMode.Importance;
    vertex.order = end.order + 1;
    vertex.segments = end.order;
    vertex.onward = source.back();
    vertex.edge = borrow<Edge>();
    vertex.edge.medium = source.mediumTowards(source.onward);
    vertex.previous = end;
    end.next = vertex;
    update(end, settings);
    end = vertex;
  }
  return emitter;
}

function joinToOwnEmitter(emitter: Vertex, camera: Vertex, settings: Bidirectional, sink: PathSink): void {
  const sample = borrow<LightSample>();
  if (!viewEmitter(emitter, camera.position, sample)) return;
  sample.pdf *= emitter.directPdf / emitter.pdf;
  if (sample.pdf > 0) joinToLightSample(sample, camera, settings, sink);
}

function weighMerge(light: Vertex, camera: Vertex, settings: Merging): f32 {
  if (settings.mergeArea === 0 || !leavesPhoton(light) || camera.isSpecular()) return 0;
  const photon = borrow<MergePhoton>();
  const scattering = borrow<BsdfValue>();
  describePhoton(light, settings, photon);
  evaluate(camera, camera.onward, scattering);
  return mergeWeight(camera, photon, camera.onward, scattering.pdf, settings);
}

function makeByAll(sensor: Vertex, last: Vertex, settings: Merging, sink: PathSink): f32 {
  changetype<Vertex>(last.found).found = null;
  const emitter = turnRound(last, settings);
  let merges: f32 = 0;
  if (last.order < settings.maxCameraVertices) hitEmitters(last, settings, sink);
  for (let s = 1; s <= minInt(last.order, settings.maxLightVertices); s++) {
    const light = changetype<Vertex>(vertexAt(emitter, s));
    const camera = changetype<Vertex>(vertexAt(sensor, last.order + 1 - s));
    if (s > 1) merges += weighMerge(light, changetype<Vertex>(camera.next), settings);
    if (light.isSpecular() || camera.isSpecular() || camera.order > settings.maxCameraVertices) continue;
    if (camera.order === 1) {
      if (settings.lightImage) joinToSensor(light, broadcast(0), settings, sink);
    } else if (s === 1) joinToOwnEmitter(light, camera, settings, sink);
    else joinInner(light, camera, settings, sink);
  }
  return merges;
}

/** Reports one path once for each strategy that joins it, and returns the weights of those that merge it. */
export function probeStrategies(viewAddress: usize, index: i32, mergeRadius: f32): f32 {
  const start = mark();
  const sample = borrow<CameraSample>();
  const streams = begin(viewAddress, index, sample);
  const settings = borrow<Merging>();
  copyRecord<Bidirectional>(settings, changetype<Bidirectional>(view.integrator));
  settings.mergeArea = square(mergeRadius);
  const sensor = walkFromCamera(sample, LONGEST, settings, streams.camera);
  let merges: f32 = 0;
  for (let order = LONGEST; order > 0; order--) {
    const last = vertexAt(sensor, order);
    const emitter = last ? last.found : null;
    if (emitter === null || emitter.light === null) continue;
    merges = makeByAll(
      changetype<Vertex>(sensor),
      changetype<Vertex>(last),
      settings,
      borrowListSink(sample, settings),
    );
    break;
  }
  flushOutputs();
  release(start);
  return merges;
}

/** Reports a sample's paths of strategy (s, t), or with a negative s those of all. Returns how many the list holds. */
export function probeSample(viewAddress: usize, index: i32, s: i32, t: i32): i32 {
  const start = mark();
  const sample = borrow<CameraSample>();
  const streams = begin(viewAddress, index, sample);
  const settings = changetype<Bidirectional>(view.integrator);
  const sink = borrowListSink(sample, settings);
  if (s < 0) sampleAllStrategies(streams, settings, sink);
  else sampleStrategy(s, t, streams, settings, sink);
  flushOutputs();
  release(start);
  return sink.entryCount;
}

export const enum PathDamage {
  None,
  Weight,
  Pdf,
  Position,
  Order,
}

/** The faults of a subpath of three vertices or more, after some damage to the second; −1 if it is shorter. */
export function probeVerify(viewAddress: usize, index: i32, fromLight: bool, damage: i32): i32 {
  const start = mark();
  const sample = borrow<CameraSample>();
  const streams = begin(viewAddress, index, sample);
  const settings = changetype<Bidirectional>(view.integrator);
  const first = fromLight
    ? walkFromLight(LONGEST, settings, streams.light)
    : walkFromCamera(sample, LONGEST, settings, streams.camera);
  let faults = -1;
  if (vertexAt(first, 3)) {
    const second = changetype<Vertex>(vertexAt(first, 2));
    if (damage === PathDamage.Weight) second.reverseWeight = plus(second.reverseWeight, broadcast(1));
    if (damage === PathDamage.Pdf) second.pdf *= 1.1;
    if (damage === PathDamage.Position) second.position = plus(second.position, scale(negate(second.onward), 0.3));
    if (damage === PathDamage.Order) second.order++;
    faults = verify(changetype<Vertex>(first), settings);
  }
  release(start);
  return faults;
}
