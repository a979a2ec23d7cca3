// Bidirectional path tracing (Lafortune and Willems 1993; Veach and Guibas 1994). A sample is a function of three
// streams of numbers and the camera's ray. Values are scaled for one sample for each pixel of the window.
import { isBlack, Spectrum } from '../../math/vector';
import { borrow } from '../../memory/scratch';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { view } from '../../records/view';
import { borrowSampler, draw, StreamUse, startSample } from '../../sampling/sampler';
import { startParticleOf } from '../particles/numbering';
import { sampleEmitter } from './emitters';
import { extendTo } from './extend';
import { sensorOfRay } from './sensor';
import { Bidirectional } from './settings';
import { borrowFilmSink, PathSink } from './sink';
import { hitEmitters, joinInner, joinToEmitter, joinToSensor } from './strategies';
import { Vertex, vertexAt } from './vertex';

/** Apart, so that a walk of another length leaves the others' numbers as they were. */
@unmanaged
export class PathStreams {
  camera: Sampler;
  light: Sampler;
  /** For points on the lens and on lights. */
  junctions: Sampler;
}

/** The first vertex of a walk from a light, of at most `s`. */
export function walkFromLight(s: i32, settings: Bidirectional, sampler: Sampler): Vertex | null {
  const emitter = sampleEmitter(sampler);
  if (emitter && !isBlack(emitter.weight)) extendTo(emitter, s, settings, sampler);
  return emitter;
}

/** The first vertex of a walk from the camera, of at most `t`. Null if the ray is blocked. */
export function walkFromCamera(sample: CameraSample, t: i32, settings: Bidirectional, sampler: Sampler): Vertex | null {
  if (sample.weight === 0) return null;
  const sensor = sensorOfRay(sample);
  extendTo(sensor, t, settings, sampler);
  return sensor;
}

function joinToSubpath(emitter: Vertex, camera: Vertex, settings: Bidirectional, sink: PathSink): void {
  let light = emitter.next;
  while (light) {
    if (light.segments + camera.segments >= settings.maxDepth) return;
    if (light.connectable) joinInner(light, camera, settings, sink);
    light = light.next;
  }
}

/** Hands the sink the paths of every strategy. Returns the camera's subpath; both stay on the scratch stack. */
export function sampleAllStrategies(streams: PathStreams, settings: Bidirectional, sink: PathSink): Vertex | null {
  const emitter = walkFromLight(settings.maxLightVertices, settings, streams.light);
  const sensor = walkFromCamera(sink.sample, settings.maxCameraVertices, settings, streams.camera);
  if (settings.lightImage) {
    const lens = draw(streams.junctions);
    let light = emitter;
    while (light) {
      if (light.connectable) joinToSensor(light, lens, settings, sink);
      light = light.next;
    }
  }
  let camera = sensor;
  while (camera) {
    hitEmitters(camera, settings, sink);
    if (camera !== sensor && camera.connectable) {
      joinToEmitter(emitter, camera, draw(streams.junctions), settings, sink);
      if (emitter) joinToSubpath(emitter, camera, settings, sink);
    }
    camera = camera.next;
  }
  return sensor;
}

/**
 * Hands the sink the path of strategy (s, t) alone, with its weight among all. With s = 0 there may be several, as a
 * ray can see two skies. It walks no further than it must; to do without roulette, raise `rouletteDepth`.
 */
export function sampleStrategy(s: i32, t: i32, streams: PathStreams, settings: Bidirectional, sink: PathSink): void {
  if (s > settings.maxLightVertices || t > settings.maxCameraVertices || (t === 1 && !settings.lightImage)) return;
  const walksFromLight = s > 1 || (s === 1 && (t === 1 || !settings.directSampling));
  const light = walksFromLight ? vertexAt(walkFromLight(s, settings, streams.light), s) : null;
  if (walksFromLight && (light === null || !light.connectable)) return;
  if (t === 1) {
    if (light) joinToSensor(light, draw(streams.junctions), settings, sink);
    return;
  }
  const camera = vertexAt(walkFromCamera(sink.sample, t, settings, streams.camera), s === 0 ? t - 1 : t);
  if (!camera) return;
  if (s === 0) hitEmitters(camera, settings, sink);
  else if (!camera.connectable) return;
  else if (s === 1) joinToEmitter(light, camera, draw(streams.junctions), settings, sink);
  else joinInner(changetype<Vertex>(light), camera, settings, sink);
}

/** The streams of a pixel's sample, whose own sampler has made the camera's ray. */
export function borrowPixelStreams(sample: CameraSample, sampler: Sampler): PathStreams {
  const streams = borrow<PathStreams>();
  streams.camera = sampler;
  streams.light = borrowSampler(sampler);
  streams.junctions = borrowSampler(sampler);
  startParticleOf(streams.light, sample, sampler.index);
  startSample(streams.junctions, StreamUse.Junction, sample.pixelY * view.filmWidth + sample.pixelX, sampler.index);
  return streams;
}

/** Splats the paths with t = 1, and returns the radiance of the others. */
export function traceBidirectional(settings: Bidirectional, sample: CameraSample, sampler: Sampler): Spectrum {
  const sink = borrowFilmSink(sample, settings);
  sampleAllStrategies(borrowPixelStreams(sample, sampler), settings, sink);
  return sink.radiance;
}
