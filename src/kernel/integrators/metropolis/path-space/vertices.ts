// What each vertex does to the light, given the directions of its two edges.

import { cameraPdf, linkToCamera } from '../../../cameras/camera';
import { beamPdf } from '../../../lights/distant';
import { emissionPdf } from '../../../lights/emission';
import { distantPdf, emittedRadiance, sampleOneLight, skyAt, skyRadiance } from '../../../lights/lights';
import { evaluateBsdf, shade, specularBounce } from '../../../materials/bsdf';
import { square } from '../../../math/scalar';
import {
  average,
  broadcast,
  cross,
  dot,
  isBlack,
  lengthSquared,
  negate,
  plus,
  plusScaled,
  scale,
  Vec3,
} from '../../../math/vector';
import { scatteringAt } from '../../../media/medium';
import { evaluatePhase } from '../../../media/phase';
import { borrow } from '../../../memory/scratch';
import { Bsdf, BsdfSample, BsdfValue, Lobe, TransportMode } from '../../../records/bsdf';
import { CameraKind, CameraLink } from '../../../records/camera';
import { EmissionPdf, Light, LightSample, LightTrait } from '../../../records/light';
import { Medium } from '../../../records/medium';
import { Ray } from '../../../records/ray';
import { view } from '../../../records/view';
import { world } from '../../../records/world';
import { skySeenDirectly } from '../../../transport/sky';
import { Counter, count } from '../../../work/counters';
import { domainArea } from '../film-domain';
import { ChainPath, ChainVertex, Place } from './path';

/** Rounding leaves an edge this near to the specular direction, as a cosine. */
const SAME_DIRECTION: f32 = 0.9995;
/** And the squared tangential part of wo + η·wi this near to 0. */
const SNELL_TOLERANCE: f32 = 1e-6;

/** The index of refraction on the side that a walk goes on to, over that on the side of `wo`. */
export function etaAcross(vertex: ChainVertex, bsdf: Bsdf, wo: Vec3): f32 {
  if (!vertex.transmits) return 1;
  return dot(wo, vertex.normal) > 0 ? bsdf.eta : 1 / bsdf.eta;
}

export function sideOf(vertex: ChainVertex): Lobe {
  return vertex.transmits ? Lobe.Transmission : Lobe.Reflection;
}

function weighSpecular(vertex: ChainVertex, bsdf: Bsdf, wo: Vec3, wi: Vec3): bool {
  const onward = borrow<BsdfSample>();
  const backward = borrow<BsdfSample>();
  if (!specularBounce(bsdf, wo, sideOf(vertex), TransportMode.Radiance, onward)) return false;
  if (dot(onward.wi, wi) < SAME_DIRECTION) {
    count(Counter.LostSpecularPaths, 1);
    return false;
  }
  const returns = specularBounce(bsdf, wi, sideOf(vertex), TransportMode.Importance, backward);
  vertex.value = onward.weight;
  vertex.eta = onward.eta;
  if (lengthSquared(cross(plusScaled(wo, onward.wi, onward.eta), bsdf.normal)) < SNELL_TOLERANCE) {
    vertex.jacobian = abs<f32>(dot(wo, bsdf.normal) / dot(wi, bsdf.normal)) / square(onward.eta);
  } else {
    // The lobe has a normal of its own. Its adjoint differs from it by just this change of measure.
    if (!returns) return false;
    vertex.regular = false;
    vertex.jacobian = (average(onward.weight) * vertex.cosineTo(wo)) / (average(backward.weight) * vertex.cosineTo(wi));
  }
  vertex.onwardPdf = onward.pdf;
  vertex.backwardPdf = returns ? backward.pdf * vertex.jacobian : 0;
  return true;
}

function weighSurface(vertex: ChainVertex, wo: Vec3, wi: Vec3): bool {
  const bsdf = shade(vertex);
  const material = vertex.part.material;
  const cosineOut = dot(wo, vertex.normal);
  const cosineIn = dot(wi, vertex.normal);
  vertex.transmits = cosineOut * cosineIn < 0;
  if (vertex.transmits && (bsdf.lobes & Lobe.Transmission) === 0) return false;
  vertex.roughness = (bsdf.lobes & Lobe.Diffuse) === 0 ? bsdf.roughness : 1;
  // Nothing gives the derivatives of a normal map, or of an index of refraction that a texture may vary.
  const isUniform = !material.isTilted() && (!vertex.transmits || material.isUniform());
  vertex.regular = isUniform && cosineOut * dot(wo, bsdf.normal) > 0 && cosineIn * dot(wi, bsdf.normal) > 0;
  if (vertex.specular) return weighSpecular(vertex, bsdf, wo, wi);

  const scattering = borrow<BsdfValue>();
  evaluateBsdf(bsdf, wo, wi, TransportMode.Radiance, scattering);
  if (isBlack(scattering.value)) return false;
  vertex.value = scattering.value;
  vertex.onwardPdf = scattering.pdf;
  evaluateBsdf(bsdf, wi, wo, TransportMode.Importance, scattering);
  vertex.backwardPdf = scattering.pdf;
  vertex.eta = etaAcross(vertex, bsdf, wo);
  return true;
}

function weighMedium(vertex: ChainVertex, wo: Vec3, wi: Vec3): bool {
  const phase = evaluatePhase(vertex.phase, vertex.g, wo, wi);
  vertex.value = scale(scatteringAt(changetype<Medium>(vertex.medium), vertex.position), phase);
  vertex.onwardPdf = phase;
  vertex.backwardPdf = phase;
  vertex.eta = 1;
  vertex.regular = dot(wo, wi) < 0;
  return !isBlack(vertex.value);
}

function weighSky(path: ChainPath, vertex: ChainVertex): void {
  vertex.value = broadcast(0);
  vertex.backwardPdf = beamPdf(path.at(path.segments - 1).position, vertex.direction);
  path.startPdf = 0;
  for (let index = 0; index < world.lights.skyCount; index++) {
    const sky = skyAt(index);
    vertex.value = plus(vertex.value, skyRadiance(sky, vertex.direction));
    path.startPdf += sky.emissionChance * distantPdf(sky, broadcast(0), vertex.direction, true);
  }
  if (path.segments === 1) vertex.value = skySeenDirectly(vertex.direction);
}

function weighLight(path: ChainPath, vertex: ChainVertex): bool {
  if (vertex.place === Place.Sky) {
    weighSky(path, vertex);
    return !isBlack(vertex.value);
  }
  if (vertex.place === Place.InMedium || vertex.light === null) return false;
  const light = changetype<Light>(vertex.light);
  const back = negate(vertex.direction);
  if (vertex.place === Place.OnSurface) {
    if (path.segments === 1 && (light.traits & LightTrait.Hidden) !== 0) return false;
    vertex.value = emittedRadiance(vertex, back);
  } else {
    const sample = borrow<LightSample>();
    if (!sampleOneLight(light, path.at(path.segments - 1).position, broadcast(0), sample)) return false;
    vertex.value = sample.radiance;
  }
  if (isBlack(vertex.value)) return false;
  const pdf = borrow<EmissionPdf>();
  emissionPdf(light, vertex.position, vertex.normal, back, pdf);
  path.startPdf = vertex.isDistant() ? light.emissionChance : pdf.position;
  vertex.backwardPdf = vertex.isDistant() ? beamPdf(path.at(path.segments - 1).position, back) : pdf.direction;
  return true;
}

function weighCamera(path: ChainPath): void {
  const first = path.at(1);
  path.at(0).onwardPdf = 1 / domainArea();
  path.filmPlaces = 1;
  if (view.camera.kind !== CameraKind.Equirectangular || first.isDistant()) return;
  const link = borrow<CameraLink>();
  if (linkToCamera(view.camera, first.position, 0, 0, link)) path.filmPlaces = link.weight;
}

function spreadAt(path: ChainPath, index: i32): f32 {
  const vertex = path.at(index);
  if (vertex.place >= Place.Lamp) return 1;
  if (index > 1) return vertex.cosineTo(vertex.direction) / square(vertex.length);
  const ray = borrow<Ray>();
  ray.origin = path.at(0).position;
  ray.direction = vertex.direction;
  return vertex.cosineTo(vertex.direction) * cameraPdf(view.camera, ray, vertex.position);
}

/** Sets a vertex's value and pdfs. False if it passes no light on. */
export function weighVertex(path: ChainPath, index: i32): bool {
  if (index === 0) {
    weighCamera(path);
    return true;
  }
  const vertex = path.at(index);
  vertex.jacobian = 1;
  vertex.spread = spreadAt(path, index);
  if (!(vertex.spread > 0 && vertex.spread < Infinity)) return false;
  if (index === path.segments) return weighLight(path, vertex);
  const wo = negate(vertex.direction);
  const wi = path.at(index + 1).direction;
  return vertex.place === Place.OnSurface ? weighSurface(vertex, wo, wi) : weighMedium(vertex, wo, wi);
}
