// A path's vertex on a light. It is sampled to start a walk, sampled for a neighbour, or hit by a ray.

import { beamPdf } from '../../lights/distant';
import { emissionPdf } from '../../lights/emission';
import { hasRange } from '../../lights/lamp';
import { directPdf, sampleOneLight, skyRadiance, turnedRadiance } from '../../lights/lights';
import { square } from '../../math/scalar';
import { broadcast, length, maxComponent, minus, negate, plusScaled, Spectrum, scale, Vec3 } from '../../math/vector';
import { borrow } from '../../memory/scratch';
import { TransportMode } from '../../records/bsdf';
import { EmissionPdf, EmissionSample, Light, LightSample, LightTrait } from '../../records/light';
import { Sampler } from '../../records/sampler';
import { Arrival, Walk } from '../../records/walk';
import { receivesLight, receivingNormal } from '../../transport/scattering';
import { visibleSkyRadiance } from '../../transport/sky';
import { drawEmission } from '../particles/numbering';
import { Bidirectional } from './settings';
import { targetFrom, Vertex } from './vertex';

/** A null light is the background. `normal` and `error` count only for a light that has a surface. */
export function initEmitter(emitter: Vertex, light: Light | null, position: Vec3, normal: Vec3, error: f32): void {
  const traits = light ? light.traits : LightTrait.Distant;
  emitter.initEndpoint(Arrival.AtEmitter, position);
  emitter.mode = TransportMode.Importance;
  emitter.light = light;
  emitter.source = light;
  emitter.distant = (traits & LightTrait.Distant) !== 0;
  if (traits & (LightTrait.Distant | LightTrait.PointLike)) return;
  emitter.normal = normal;
  emitter.error = error;
  emitter.onSurface = true;
}

/** A distant light's vertex is its direction, so there the two pdfs of an `EmissionPdf` change places. */
function setPdfs(emitter: Vertex, position: f32, direction: f32): void {
  emitter.pdf = emitter.distant ? direction * changetype<Light>(emitter.light).emissionPmf : position;
  emitter.onwardPdf = emitter.distant ? beamPdf(emitter.position, emitter.wo) : direction;
}

/** Turns an emitter to shine along `wo`, and sets the pdfs with which a walk would start so. */
export function turnEmitter(emitter: Vertex, wo: Vec3): void {
  const pdf = borrow<EmissionPdf>();
  emissionPdf(changetype<Light>(emitter.light), emitter.position, emitter.normal, wo, pdf);
  emitter.wo = wo;
  setPdfs(emitter, pdf.position, pdf.direction);
}

/**
 * What an emitter gives off along its `wo`, which may lead `toCamera`. For a point or spot light that is an intensity,
 * and with a range it is what is left of that at the end of an edge with the emitter's `falloff`.
 */
export function emissionOf(emitter: Vertex, toCamera: bool): Spectrum {
  if (emitter.distant) return emitter.emitted;
  if (emitter.onSurface) {
    if (!(emitter.onwardPdf > 0)) return broadcast(0);
    return turnedRadiance(changetype<Light>(emitter.light), emitter.position, emitter.emitted, emitter.wo, toCamera);
  }
  const sample = borrow<LightSample>();
  const lamp = changetype<Light>(emitter.light);
  const distance: f32 = hasRange(lamp) ? 1 / sqrt<f32>(emitter.falloff) : 1;
  const shines = sampleOneLight(lamp, plusScaled(emitter.position, emitter.wo, distance), broadcast(0), sample);
  return shines ? scale(sample.radiance, square(sample.distance)) : broadcast(0);
}

/** Samples an emitter, and starts the walk from it. The walk's throughput is black if the light is dark that way. */
export function sampleEmitter(emitter: Vertex, walk: Walk, sampler: Sampler): bool {
  const sample = borrow<EmissionSample>();
  if (!drawEmission(sampler, sample)) return false;
  initEmitter(emitter, sample.light, sample.origin, sample.normal, sample.error);
  emitter.wo = sample.direction;
  setPdfs(emitter, sample.positionPdf, sample.directionPdf);
  emitter.throughput = broadcast(1 / emitter.pdf);
  if (emitter.onSurface) emitter.position = sample.position;
  emitter.emitted = emitter.onSurface ? sample.radiance : scale(sample.weight, emitter.pdf * emitter.onwardPdf);
  walk.start(sample.origin, sample.direction, Infinity, sample.medium);
  walk.mode = TransportMode.Importance;
  walk.sampler = sampler;
  walk.throughput = sample.weight;
  // Roulette then judges the walk by the share of its light that is left.
  walk.etaScale = 1 / maxComponent(sample.weight);
  return true;
}

/** Sets `directPdf` for an emitter that shines on `neighbour`, along an edge with this falloff. */
export function setDirectPdf(emitter: Vertex, neighbour: Vertex, falloff: f32, settings: Bidirectional): void {
  if (!settings.directSampling || neighbour.kind === Arrival.AtSensor || !receivesLight(neighbour)) {
    emitter.directPdf = emitter.pdf;
    return;
  }
  const wi = negate(emitter.wo);
  const light = changetype<Light>(emitter.light);
  const pdf = directPdf(
    light,
    neighbour.position,
    receivingNormal(neighbour, wi),
    emitter.position,
    emitter.normal,
    wi,
  );
  emitter.directPdf = emitter.onSurface ? pdf * falloff * emitter.cosine(wi) : pdf;
}

/** Describes a light subpath's own emitter as if next-event estimation at `point` had sampled it. */
export function asLightSample(emitter: Vertex, point: Vec3, sample: LightSample): bool {
  sample.light = changetype<Light>(emitter.light);
  sample.normal = emitter.normal;
  sample.radiance = emitter.emitted;
  let pdf = emitter.pdf;
  if (emitter.distant) {
    sample.direction = negate(emitter.wo);
    sample.distance = Infinity;
  } else if (emitter.onSurface) {
    const offset = minus(emitter.position, point);
    sample.distance = length(offset);
    sample.direction = scale(offset, 1 / sample.distance);
    sample.target = targetFrom(point, sample.direction, emitter);
    sample.radiance = turnedRadiance(sample.light, emitter.position, emitter.emitted, negate(sample.direction), false);
    pdf *= square(sample.distance) / emitter.cosine(sample.direction);
  } else if (!sampleOneLight(sample.light, point, broadcast(0), sample)) {
    return false;
  }
  sample.pdf = pdf;
  return pdf < Infinity;
}

/** The emitter that next-event estimation has sampled for `from`. Its `falloff` is that of the edge between them. */
export function emitterOfSample(from: Vertex, sample: LightSample): Vertex {
  const distant = sample.distance === Infinity;
  const position = plusScaled(from.position, sample.direction, distant ? 0 : sample.distance);
  const emitter = borrow<Vertex>();
  initEmitter(emitter, sample.light, position, sample.normal, 0);
  turnEmitter(emitter, negate(sample.direction));
  emitter.falloff = distant ? 1 : 1 / square(sample.distance);
  emitter.directPdf = emitter.onSurface ? sample.pdf * emitter.geometry() : sample.pdf;
  return emitter;
}

/** The radiance that a ray from `from` finds in one of the `skyOrBackground`. */
export function skyRadianceFrom(from: Vertex, sky: Light | null, direction: Vec3): Spectrum {
  if (from.kind === Arrival.AtSensor) return visibleSkyRadiance(sky, direction);
  return sky ? skyRadiance(sky, direction) : broadcast(0);
}
