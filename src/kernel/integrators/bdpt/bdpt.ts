// Bidirectional path tracing (Lafortune and Willems 1993; Veach and Guibas 1994). A sample is a function of three
// streams of numbers and the camera's ray. Values are scaled for one sample for each pixel of the window.

import { borrow } from '../../memory/scratch';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { view } from '../../records/view';
import { world } from '../../records/world';
import { borrowSampler, draw, StreamUse, startSample } from '../../sampling/sampler';
import { wavelengthOfSample } from '../../sampling/wavelength';
import { isConnectable } from '../../transport/scattering';
import { startParticleOf } from '../particles/numbering';
import { Bidirectional } from './settings';
import { borrowFilmSink, PathSink } from './sink';
import { connectInner, connectToEmitter, connectToSensor, deliverHits } from './strategies';
import { sampleCameraSubpath, sampleLightSubpath, vertexAt } from './subpath';
import { Vertex } from './vertex';

/** The streams are separate, so that a subpath of another length leaves the others' numbers as they were. */
@unmanaged
export class PathStreams {
  camera: Sampler;
  light: Sampler;
  /** This one samples the points on the lens and on lights that subpaths are connected to. */
  connection: Sampler;

  /** Subpaths can be joined only if they have the same wavelength, should both meet a dispersive surface. */
  shareWavelength(wavelength: f32): void {
    this.camera.sharedWavelength = wavelength;
    this.light.sharedWavelength = wavelength;
  }
}

/** The strategies with s of 1 or more that end at one vertex of the camera subpath. */
function connectToSubpath(emitter: Vertex | null, camera: Vertex, u: v128, sink: PathSink): void {
  connectToEmitter(emitter, camera, u, sink);
  let light = vertexAt(emitter, 2);
  while (light) {
    if (light.segments + camera.segments >= sink.settings.maxDepth) return;
    connectInner(light, camera, sink);
    light = light.next;
  }
}

/** Hands the sink the paths of every strategy. Returns the camera subpath; both stay on the scratch stack. */
export function sampleAllStrategies(streams: PathStreams, sink: PathSink): Vertex | null {
  const settings = sink.settings;
  const emitter = sampleLightSubpath(settings.maxLightVertices, settings, streams.light);
  const sensor = sampleCameraSubpath(sink.sample, settings.maxCameraVertices, settings, streams.camera);
  if (settings.lightImage) {
    const lens = draw(streams.connection);
    let light = emitter;
    while (light) {
      connectToSensor(light, lens, sink);
      light = light.next;
    }
  }
  let camera = sensor;
  while (camera) {
    deliverHits(camera, sink);
    if (camera !== sensor && isConnectable(camera)) connectToSubpath(emitter, camera, draw(streams.connection), sink);
    camera = camera.next;
  }
  return sensor;
}

/**
 * Hands the sink the path of strategy (s, t) alone, with its weight among all. With s = 0 there may be several, as a
 * ray can see two skies. Neither walk goes further than it must.
 */
export function sampleStrategy(s: i32, t: i32, streams: PathStreams, sink: PathSink): void {
  const settings = sink.settings;
  if (s > settings.maxLightVertices || t > settings.maxCameraVertices || (t === 1 && !settings.lightImage)) return;
  const walksFromLight = s > 1 || (s === 1 && (t === 1 || !settings.directSampling));
  const light = walksFromLight ? vertexAt(sampleLightSubpath(s, settings, streams.light), s) : null;
  if (walksFromLight && (light === null || (s > 1 && !isConnectable(light)))) return;
  if (t === 1) {
    if (light) connectToSensor(light, draw(streams.connection), sink);
    return;
  }
  const camera = vertexAt(sampleCameraSubpath(sink.sample, t, settings, streams.camera), s === 0 ? t - 1 : t);
  if (!camera) return;
  if (s === 0) deliverHits(camera, sink);
  else if (!isConnectable(camera)) return;
  else if (s === 1) connectToEmitter(light, camera, draw(streams.connection), sink);
  else connectInner(changetype<Vertex>(light), camera, sink);
}

/** The streams of a pixel's sample, whose own sampler has made the camera's ray. */
export function borrowPixelStreams(sample: CameraSample, sampler: Sampler): PathStreams {
  const streams = borrow<PathStreams>();
  streams.camera = sampler;
  streams.light = borrowSampler(sampler);
  streams.connection = borrowSampler(sampler);
  startParticleOf(streams.light, sample, sampler.index);
  startSample(streams.connection, StreamUse.Connection, sample.pixelY * view.filmWidth + sample.pixelX, sampler.index);
  if (world.hasDispersion) streams.shareWavelength(wavelengthOfSample(sampler));
  return streams;
}

export function traceBdpt(settings: Bidirectional, sample: CameraSample, sampler: Sampler): void {
  sampleAllStrategies(borrowPixelStreams(sample, sampler), borrowFilmSink(sample, settings));
}
