// The four kinds of strategy. Each hands the paths that it makes to a sink, with their weights under MIS.

import { isBlack, negate, scale, times, xOf, yOf } from '../../math/vector';
import { copyRecord } from '../../memory/arrays';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfValue } from '../../records/bsdf';
import { CameraLink } from '../../records/camera';
import { LightSample, LightTrait } from '../../records/light';
import { leavingPoint, shadowPoint } from '../../shapes/spawn';
import { ShadowRay } from '../../transport/visibility';
import {
  aimEmitter,
  emittedTowards,
  emitterOfSample,
  mediumOfEmitter,
  sampleEmitterDirectly,
  setDirectPdf,
  targetFrom,
  viewEmitter,
} from './emitters';
import { measureEdge } from './extend';
import { borrowJunction, connect, Junction } from './junction';
import { misWeight } from './mis';
import { comparablePdf, evaluate } from './scatter';
import { sampleSensorDirectly, sensorPdf } from './sensor';
import { Bidirectional } from './settings';
import { PathSink, receive } from './sink';
import { Edge, Vertex, VertexKind } from './vertex';

function deliverIfVisible(junction: Junction, shadow: ShadowRay, settings: Bidirectional, sink: PathSink): void {
  if (!connect(junction, shadow, settings)) return;
  junction.value = times(junction.value, junction.transmittance);
  junction.weight = misWeight(junction, settings);
  receive(sink, junction);
}

function deliverHit(emitter: Vertex, camera: Vertex, settings: Bidirectional, sink: PathSink): void {
  const junction = borrowJunction(emitter, camera);
  copyRecord<Edge>(junction, emitter.edge);
  if (junction.segments(settings) < settings.minDepth) return;
  junction.s = 0;
  junction.t = camera.order + 1;
  junction.value = times(emitter.throughput, emitter.emitted);
  if (emitter.light) {
    measureEdge(junction, camera, emitter);
    setDirectPdf(emitter, camera, junction, settings.directSampling);
    if (junction.medium !== mediumOfEmitter(emitter)) junction.oneWay = true;
    junction.lightPdf = emitter.onwardPdf;
    junction.cameraPdf = camera.previous ? comparablePdf(camera) : sensorPdf(camera, emitter.position);
  }
  junction.weight = misWeight(junction, settings);
  receive(sink, junction);
}

/** s = 0: the emitters that the ray from `camera` met. */
export function hitEmitters(camera: Vertex, settings: Bidirectional, sink: PathSink): void {
  const start = mark();
  let emitter = camera.found;
  while (emitter) {
    deliverHit(emitter, camera, settings, sink);
    release(start);
    emitter = emitter.found;
  }
}

/** s = 1, for a point on a light that is already chosen. */
export function joinToLightSample(sample: LightSample, camera: Vertex, settings: Bidirectional, sink: PathSink): void {
  const scattering = borrow<BsdfValue>();
  evaluate(camera, sample.direction, scattering);
  if (isBlack(scattering.value)) return;
  const junction = borrow<Junction>();
  const emitter = emitterOfSample(camera, sample, junction);
  junction.join(emitter, camera);
  junction.oneWay = camera.isBlockedTowards(sample.direction);
  junction.lightPdf = emitter.onwardPdf;
  junction.cameraPdf = scattering.pdf;
  junction.value = scale(times(times(camera.throughput, scattering.value), sample.radiance), 1 / sample.pdf);
  const shadow = borrow<ShadowRay>();
  shadow.setToLight(camera.onSurface ? shadowPoint(camera, sample.direction) : camera.position, sample);
  deliverIfVisible(junction, shadow, settings, sink);
}

/** s = 1: to a fresh point on a light, chosen by `u`; or, without `directSampling`, to the subpath's own `emitter`. */
export function joinToEmitter(
  emitter: Vertex | null,
  camera: Vertex,
  u: v128,
  settings: Bidirectional,
  sink: PathSink,
): void {
  const start = mark();
  const sample = borrow<LightSample>();
  const found = settings.directSampling
    ? sampleEmitterDirectly(camera, u, sample)
    : emitter !== null && viewEmitter(emitter, camera.position, sample);
  if (found) joinToLightSample(sample, camera, settings, sink);
  release(start);
}

/** A copy, since the subpath's own emitter goes on another way. */
function turnedEmitter(emitter: Vertex, link: CameraLink): Vertex {
  const turned = borrow<Vertex>();
  copyRecord<Vertex>(turned, emitter);
  aimEmitter(turned, link.direction);
  return turned;
}

function deliverLink(link: CameraLink, light: Vertex, sensor: Vertex, settings: Bidirectional, sink: PathSink): void {
  const scattering = borrow<BsdfValue>();
  if (light.previous) evaluate(light, link.direction, scattering);
  else scattering.value = emittedTowards(light, link.direction);
  if (isBlack(scattering.value)) return;
  const junction = borrowJunction(light.previous ? light : turnedEmitter(light, link), sensor);
  junction.direction = sensor.onward;
  junction.falloff = 1;
  junction.cameraPdf = sensor.onwardPdf;
  junction.filmX = link.filmX;
  junction.filmY = link.filmY;
  junction.value = scale(times(light.throughput, scattering.value), sensor.onwardPdf * link.weight);
  const shadow = borrow<ShadowRay>();
  shadow.setBetween(sensor.position, targetFrom(sensor.position, light));
  deliverIfVisible(junction, shadow, settings, sink);
}

/** t = 1: to the point of the lens that x and y of `u` choose. */
export function joinToSensor(light: Vertex, u: v128, settings: Bidirectional, sink: PathSink): void {
  if (light.kind === VertexKind.Emitter && (!light.onSurface || light.has(LightTrait.Hidden))) return;
  const start = mark();
  const link = borrow<CameraLink>();
  const sensor = sampleSensorDirectly(light, xOf(u), yOf(u), link);
  if (sensor) deliverLink(link, light, sensor, settings, sink);
  release(start);
}

function deliverInner(junction: Junction, settings: Bidirectional, sink: PathSink): void {
  const light = junction.light;
  const camera = junction.camera;
  junction.span(camera.position, light.position);
  const direction = junction.direction;
  if (camera.isBlockedTowards(direction) || light.isBlockedTowards(negate(direction))) return;
  const scattering = borrow<BsdfValue>();
  evaluate(camera, direction, scattering);
  junction.cameraPdf = scattering.pdf;
  const seen = times(camera.throughput, scattering.value);
  evaluate(light, negate(direction), scattering);
  junction.lightPdf = scattering.pdf;
  junction.value = times(scale(seen, junction.falloff), times(light.throughput, scattering.value));
  if (isBlack(junction.value)) return;
  const shadow = borrow<ShadowRay>();
  shadow.setBetween(leavingPoint(camera, direction), targetFrom(camera.position, light));
  deliverIfVisible(junction, shadow, settings, sink);
}

/** s and t of 2 or more. */
export function joinInner(light: Vertex, camera: Vertex, settings: Bidirectional, sink: PathSink): void {
  const start = mark();
  deliverInner(borrowJunction(light, camera), settings, sink);
  release(start);
}
