// The ways in which a path gets its vertex on a light.

import { beamPdf } from '../../lights/distant';
import { emissionMedium, emissionPdf } from '../../lights/emission';
import { directPdf, sampleLight, sampleOneLight } from '../../lights/lights';
import { max, square } from '../../math/scalar';
import {
  broadcast,
  dot,
  isBlack,
  length,
  maxComponent,
  minus,
  negate,
  plus,
  plusScaled,
  Spectrum,
  scale,
  Vec3,
} from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { Lobe } from '../../records/bsdf';
import { EmissionPdf, EmissionSample, Light, LightSample, LightTrait } from '../../records/light';
import { Medium } from '../../records/medium';
import { Sampler } from '../../records/sampler';
import { Surface } from '../../records/surface';
import { ROUNDING } from '../../shapes/rounding';
import { drawEmission } from '../particles/numbering';
import { borrowEndpoint, Edge, Measure, Vertex, VertexKind } from './vertex';

/** `normal` and `error` count only for a light that has a surface. */
function borrowEmitter(light: Light, position: Vec3, normal: Vec3, error: f32): Vertex {
  const vertex = borrowEndpoint(VertexKind.Emitter);
  vertex.light = light;
  vertex.placeOffSurface(position);
  if (vertex.has(LightTrait.Distant)) vertex.measure = Measure.Area;
  if (vertex.has(LightTrait.Distant | LightTrait.PointLike)) return vertex;
  vertex.normal = normal;
  vertex.error = error;
  vertex.onSurface = true;
  return vertex;
}

/** From the pdfs of an `EmissionPdf`. A distant light's vertex is its direction, so there they change places. */
function setPdfs(emitter: Vertex, position: f32, direction: f32): void {
  const distant = emitter.isDistant();
  emitter.pdf = distant ? direction * changetype<Light>(emitter.light).emissionChance : position;
  emitter.onwardPdf = distant ? beamPdf(emitter.position, emitter.onward) : direction;
}

/** Turns an emitter to shine along `direction`, and sets the pdfs with which a walk would start so. */
export function aimEmitter(emitter: Vertex, direction: Vec3): void {
  const start = mark();
  const pdf = borrow<EmissionPdf>();
  emissionPdf(changetype<Light>(emitter.light), emitter.position, emitter.normal, direction, pdf);
  emitter.onward = direction;
  setPdfs(emitter, pdf.position, pdf.direction);
  release(start);
}

/** The medium in which a walk from the emitter starts. */
export function mediumOfEmitter(emitter: Vertex): Medium | null {
  return emissionMedium(changetype<Light>(emitter.light), emitter.normal, emitter.onward);
}

/** Starts a subpath at a light, and chooses its way on. */
export function sampleEmitter(sampler: Sampler): Vertex | null {
  const sample = borrow<EmissionSample>();
  if (!drawEmission(sampler, sample)) return null;
  const emitter = borrowEmitter(sample.light, sample.origin, sample.normal, sample.error);
  emitter.onward = sample.direction;
  setPdfs(emitter, sample.positionPdf, sample.directionPdf);
  emitter.throughput = broadcast(1 / emitter.pdf);
  emitter.weight = scale(sample.weight, emitter.pdf);
  emitter.etaScale = 1 / maxComponent(sample.weight);
  if (emitter.onSurface) emitter.position = sample.position;
  emitter.emitted = emitter.onSurface ? sample.radiance : scale(emitter.weight, emitter.onwardPdf);
  return emitter;
}

/** What light sampling takes as the normal of a vertex whose light comes from the side of `direction`. */
function sideOf(vertex: Vertex, direction: Vec3): Vec3 {
  if (vertex.kind !== VertexKind.Surface || (vertex.bsdf.lobes & Lobe.Transmission) !== 0) return broadcast(0);
  return dot(direction, vertex.normal) < 0 ? negate(vertex.shadingNormal) : vertex.shadingNormal;
}

/** A `LightSample.pdf` as a pdf of the emitter's vertex. */
function asVertexPdf(emitter: Vertex, edge: Edge, pdf: f32): f32 {
  return emitter.onSurface ? emitter.pdfFrom(edge, pdf) : pdf;
}

/** Sets `directPdf`, for the neighbour at the other end of `edge`. `direct` is `Bidirectional.directSampling`. */
export function setDirectPdf(emitter: Vertex, neighbour: Vertex, edge: Edge, direct: bool): void {
  if (!direct || !neighbour.connectable || neighbour.kind === VertexKind.Sensor) {
    emitter.directPdf = emitter.pdf;
    return;
  }
  const light = changetype<Light>(emitter.light);
  const towards = negate(emitter.onward);
  const side = sideOf(neighbour, towards);
  const pdf = directPdf(light, neighbour.position, side, emitter.position, emitter.normal, towards);
  emitter.directPdf = asVertexPdf(emitter, edge, pdf);
}

/** Chooses a point on a light for a vertex from the camera. */
export function sampleEmitterDirectly(from: Vertex, u: v128, sample: LightSample): bool {
  return sampleLight(from.position, sideOf(from, from.back()), u, sample);
}

/** Just off the vertex's surface, and far enough that a ray from `origin` to there cannot hit it through rounding. */
export function targetFrom(origin: Vec3, vertex: Vertex): Vec3 {
  const offset = minus(origin, vertex.position);
  const clearance = copysign<f32>(vertex.error + ROUNDING * length(offset), dot(offset, vertex.normal));
  return plusScaled(vertex.position, vertex.normal, clearance);
}

/** What an emitter gives off along `direction`, times its cosine. For a distant light that must be its `onward`. */
export function emittedTowards(emitter: Vertex, direction: Vec3): Spectrum {
  if (emitter.isDistant()) return emitter.emitted;
  const start = mark();
  const light = changetype<Light>(emitter.light);
  let value = broadcast(0);
  if (emitter.onSurface) {
    const pdf = borrow<EmissionPdf>();
    emissionPdf(light, emitter.position, emitter.normal, direction, pdf);
    if (pdf.direction > 0) value = scale(emitter.emitted, emitter.cosine(direction));
  } else {
    const sample = borrow<LightSample>();
    if (sampleOneLight(light, plus(emitter.position, direction), broadcast(0), sample)) {
      value = scale(sample.radiance, square(sample.distance));
    }
  }
  release(start);
  return value;
}

/** In place of `sampleEmitterDirectly`: the first vertex of a subpath, as seen from `point`. */
export function viewEmitter(emitter: Vertex, point: Vec3, sample: LightSample): bool {
  sample.light = changetype<Light>(emitter.light);
  sample.normal = emitter.normal;
  sample.pdf = emitter.pdf;
  if (emitter.isDistant()) {
    sample.direction = negate(emitter.onward);
    sample.distance = Infinity;
    sample.radiance = emitter.emitted;
    return true;
  }
  if (!emitter.onSurface) {
    const found = sampleOneLight(sample.light, point, broadcast(0), sample);
    sample.pdf = emitter.pdf;
    return found;
  }
  const offset = minus(emitter.position, point);
  sample.distance = length(offset);
  sample.direction = scale(offset, 1 / sample.distance);
  sample.target = targetFrom(point, emitter);
  sample.radiance = emitter.emitted;
  sample.pdf *= square(sample.distance) / emitter.cosine(sample.direction);
  return sample.pdf < Infinity && !isBlack(emittedTowards(emitter, negate(sample.direction)));
}

/** The vertex of a point that was chosen for `from`. It also aims `edge` at it. */
export function emitterOfSample(from: Vertex, sample: LightSample, edge: Edge): Vertex {
  const distant = sample.distance === Infinity;
  const position = plusScaled(from.position, sample.direction, distant ? 0 : sample.distance);
  const error = max(abs<f32>(dot(minus(sample.target, position), sample.normal)), ROUNDING * sample.distance);
  const emitter = borrowEmitter(sample.light, position, sample.normal, error);
  edge.direction = sample.direction;
  edge.falloff = distant ? 1 : 1 / square(sample.distance);
  aimEmitter(emitter, negate(sample.direction));
  emitter.emitted = emitter.has(LightTrait.PointLike)
    ? scale(sample.radiance, square(sample.distance))
    : sample.radiance;
  emitter.directPdf = asVertexPdf(emitter, edge, sample.pdf);
  return emitter;
}

/** The emitter that a surface is, for a ray that found `radiance` there along `direction`. */
export function castToEmitter(surface: Surface, direction: Vec3, radiance: Spectrum): Vertex {
  const emitter = borrowEmitter(changetype<Light>(surface.light), surface.position, surface.normal, surface.error);
  emitter.emitted = radiance;
  aimEmitter(emitter, negate(direction));
  return emitter;
}

/** Likewise for a ray from `origin` that left the scene. */
export function castToSky(sky: Light, origin: Vec3, direction: Vec3, radiance: Spectrum): Vertex {
  const emitter = borrowEmitter(sky, origin, broadcast(0), 0);
  emitter.emitted = radiance;
  aimEmitter(emitter, negate(direction));
  return emitter;
}

/** All that the camera's own ray sees beyond the scene. It is no one light, and no other strategy makes it. */
export function castToBackdrop(direction: Vec3, radiance: Spectrum): Vertex {
  const emitter = borrowEndpoint(VertexKind.Emitter);
  emitter.placeOffSurface(broadcast(0));
  emitter.light = null;
  emitter.measure = Measure.Area;
  emitter.emitted = radiance;
  emitter.onward = negate(direction);
  return emitter;
}
