// Carries a model from its local frame to a surface whose shading normal is not its geometric one.
//
// The two normals disagree about the side of the directions in two thin, opposite wedges. Swapping the wedges, by
// negating a direction that falls in one, maps each side of the geometric surface onto the same side of the shading frame,
// one to one and keeping solid angles. So no light leaks through and none is lost, a mirror still sends each direction
// to exactly one other, and paths from the camera and from the lights see the same BSDF. Only a surface with a diffuse
// lobe takes no light from the wedge, where it would glow beyond its terminator.
import { Frame } from '../math/frame';
import { broadcastZ, cross, dot, facing, lengthSquared, normalize, plusScaled, Vec3, wOf, zOf } from '../math/vector';
import { Bsdf, Lobe, TransportMode } from '../records/bsdf';
import { Surface } from '../records/surface';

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

/** Prepares `Bsdf.project`, once the frame is set. */
export function setProjection(bsdf: Bsdf, geometricNormal: Vec3): void {
  const tangentsLow = v128.shuffle<f32>(bsdf.tangent, bsdf.bitangent, 0, 4, 1, 5);
  const tangentsHigh = v128.shuffle<f32>(bsdf.tangent, bsdf.bitangent, 2, 6, 3, 7);
  const normalsLow = v128.shuffle<f32>(bsdf.normal, geometricNormal, 0, 4, 1, 5);
  const normalsHigh = v128.shuffle<f32>(bsdf.normal, geometricNormal, 2, 6, 3, 7);
  bsdf.xs = v128.shuffle<f32>(tangentsLow, normalsLow, 0, 1, 4, 5);
  bsdf.ys = v128.shuffle<f32>(tangentsLow, normalsLow, 2, 3, 6, 7);
  bsdf.zs = v128.shuffle<f32>(tangentsHigh, normalsHigh, 0, 1, 4, 5);
}

// These take directions from `Bsdf.project`.
export function isInWedge(projected: v128): bool {
  return zOf(projected) * wOf(projected) < 0;
}

/** Whether the light comes from the wedge, and these `lobes` take none from there. */
export function isUnlit(lobes: i32, o: v128, i: v128, mode: TransportMode): bool {
  return isInWedge(mode === TransportMode.Radiance ? i : o) && (lobes & Lobe.Diffuse) !== 0;
}

export function outOfWedge(projected: v128): Vec3 {
  const signs = v128.xor(broadcastZ(projected), v128.shuffle<f32>(projected, projected, 3, 3, 3, 3));
  return v128.xor(projected, v128.and(signs, i32x4.splat(0x80000000)));
}

/** What turns a value for radiance into that of the adjoint BSDF (Veach 1997, section 5.3). */
export function adjointFactor(o: v128, i: v128): f32 {
  const denominator = abs<f32>(wOf(o) * zOf(i));
  return denominator > 1e-20 ? abs<f32>(zOf(o) * wOf(i)) / denominator : 0;
}
