// Carries a model from its local frame to a surface whose shading normal is not its true one.
//
// The two normals disagree about the side of the directions in two thin, opposite wedges. Swapping the wedges, by
// negating a direction that falls in one, maps each side of the true surface onto the same side of the shading frame,
// one to one and keeping solid angles. So no light leaks through and none is lost, a mirror still sends each direction
// to exactly one other, and paths from the camera and from the lights see the same BSDF. Only a surface with a diffuse
// lobe takes no light from the wedge, where it would glow beyond its terminator.
import { Frame } from '../math/frame';
import {
  broadcast,
  broadcastZ,
  cross,
  dot,
  facing,
  lengthSquared,
  minLanes,
  negate,
  normalize,
  plusScaled,
  scale,
  Vec3,
  wOf,
  zOf,
} from '../math/vector';
import { Bsdf, BsdfSample, BsdfValue, Lobe, Scattering, TransportMode } from '../records/bsdf';
import { Surface } from '../records/surface';
import { world } from '../records/world';
import { Filtered } from './models/filtered';
import { Model } from './scattering';
import { bounceScattering, evaluateScattering, sampleScattering } from './table';

/** If `oriented`, the tangent and the bitangent follow the surface's u and v. */
export function alignFrame(frame: Frame, normal: Vec3, surface: Surface, oriented: bool): void {
  if (oriented) {
    const along = plusScaled(surface.dpdu, normal, -dot(surface.dpdu, normal));
    if (lengthSquared(along) > 1e-8 * lengthSquared(surface.dpdu) + 1e-36) {
      frame.tangent = normalize(along);
      frame.bitangent = facing(cross(normal, frame.tangent), surface.dpdv);
      frame.normal = normal;
      return;
    }
  }
  frame.setNormal(normal);
}

/** Completes a BSDF whose frame is set. */
export function attach(bsdf: Bsdf, scattering: Scattering, trueNormal: Vec3, smoothNormal: Vec3): void {
  const tangentsLow = v128.shuffle<f32>(bsdf.tangent, bsdf.bitangent, 0, 4, 1, 5);
  const tangentsHigh = v128.shuffle<f32>(bsdf.tangent, bsdf.bitangent, 2, 6, 3, 7);
  const normalsLow = v128.shuffle<f32>(bsdf.normal, trueNormal, 0, 4, 1, 5);
  const normalsHigh = v128.shuffle<f32>(bsdf.normal, trueNormal, 2, 6, 3, 7);
  bsdf.xs = v128.shuffle<f32>(tangentsLow, normalsLow, 0, 1, 4, 5);
  bsdf.ys = v128.shuffle<f32>(tangentsLow, normalsLow, 2, 3, 6, 7);
  bsdf.zs = v128.shuffle<f32>(tangentsHigh, normalsHigh, 0, 1, 4, 5);
  bsdf.smoothNormal = smoothNormal;
  bsdf.albedo = minLanes(broadcast(1), scattering.albedo);
  bsdf.lobes = scattering.lobes;
  bsdf.roughness = scattering.roughness;
  bsdf.eta = scattering.eta;
  bsdf.scattering = scattering;
  bsdf.lobeCount = 1;
  const filtered = scattering.kind === Model.Filtered;
  bsdf.filter = filtered ? changetype<Filtered>(scattering).factor : broadcast(1);
  bsdf.backFilter = filtered ? changetype<Filtered>(scattering).factorFor(broadcast(-1)) : bsdf.filter;
}

// These take directions from `Bsdf.project`.
function isInWedge(projected: v128): bool {
  return zOf(projected) * wOf(projected) < 0;
}

export function outOfWedge(projected: v128): Vec3 {
  const signs = v128.xor(broadcastZ(projected), v128.shuffle<f32>(projected, projected, 3, 3, 3, 3));
  return v128.xor(projected, v128.and(signs, i32x4.splat(0x80000000)));
}

/** What turns a value for radiance into that of the adjoint BSDF (Veach 1997, section 5.3). */
function adjointFactor(o: v128, i: v128): f32 {
  const denominator = abs<f32>(wOf(o) * zOf(i));
  return denominator > 1e-20 ? abs<f32>(zOf(o) * wOf(i)) / denominator : 0;
}

/** Whether a light just below a facet of a smooth mesh is above the surface that the mesh stands for. */
function lightsSmoothSurface(bsdf: Bsdf, o: v128, i: v128, wi: Vec3): bool {
  const onSameSide = wOf(o) * zOf(i) > 0 && wOf(o) * dot(wi, bsdf.smoothNormal) > 0;
  return onSameSide && (bsdf.lobes & Lobe.Transmission) === 0 && world.geometry.softenTerminator;
}

export function evaluateBsdf(bsdf: Bsdf, wo: Vec3, wi: Vec3, mode: TransportMode, value: BsdfValue): void {
  const o = bsdf.project(wo);
  const i = bsdf.project(wi);
  const unlit = isInWedge(mode === TransportMode.Radiance ? i : o) && (bsdf.lobes & Lobe.Diffuse) !== 0;
  if (unlit && mode === TransportMode.Radiance && lightsSmoothSurface(bsdf, o, i, wi)) {
    evaluateScattering(bsdf.scattering, outOfWedge(o), i, mode, value);
    return;
  }
  evaluateScattering(bsdf.scattering, outOfWedge(o), outOfWedge(i), mode, value);
  if (unlit) value.value = broadcast(0);
  else if (mode === TransportMode.Importance) value.value = scale(value.value, adjointFactor(o, i));
}

function sampleToWorld(bsdf: Bsdf, o: v128, mode: TransportMode, sample: BsdfSample): bool {
  const wi = bsdf.toWorld(sample.wi);
  const i = f32x4.replace_lane(sample.wi, 3, wOf(bsdf.project(wi)));
  sample.wi = isInWedge(i) ? negate(wi) : wi;
  const unlit = isInWedge(mode === TransportMode.Radiance ? i : o) && (bsdf.lobes & Lobe.Diffuse) !== 0;
  if (unlit && (sample.lobe & Lobe.Specular) === 0) sample.weight = broadcast(0);
  else if (mode === TransportMode.Importance) sample.weight = scale(sample.weight, adjointFactor(o, i));
  return wOf(i) !== 0;
}

/** As `sampleBsdf`, but the sample may be black. */
export function sampleInFrame(bsdf: Bsdf, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  const o = bsdf.project(wo);
  return sampleScattering(bsdf.scattering, outOfWedge(o), mode, u, sample) && sampleToWorld(bsdf, o, mode, sample);
}

/** As `specularBounce`, likewise. */
export function bounceInFrame(bsdf: Bsdf, wo: Vec3, side: Lobe, mode: TransportMode, sample: BsdfSample): bool {
  const o = bsdf.project(wo);
  return bounceScattering(bsdf.scattering, outOfWedge(o), side, mode, sample) && sampleToWorld(bsdf, o, mode, sample);
}
