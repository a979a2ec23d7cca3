// What the host's survey has learnt about a room that distant lights reach through openings. All of it only guides
// sampling: a wrong value costs noise, and never changes what the picture converges to.
import { Frame } from '../math/frame';
import { Vec3 } from '../math/vector';
import { Records } from '../memory/arrays';

/** A rectangle that light comes from. It shines against its `normal`, which for a window points out of the room. */
@unmanaged
export class Portal extends Frame {
  readonly center: Vec3;
  /** Half its sides, along the tangent and the bitangent. The other lanes are 0. */
  readonly halfSize: v128;
  /** The radiance seen in it, by the signs of a direction along those two: (−, −), (+, −), (−, +) and (+, +). */
  readonly radiance: v128;
  readonly area: f32;
  readonly radius: f32;
  /** A point beyond its plane is outdoors if its squared distance from the centre is below this. */
  readonly outdoorsWithin: f32;
}

@unmanaged
export class PortalList {
  readonly count: i32;
  readonly all: Records<Portal>;
}

/** A sun, or another bright spot of a distant light. The light's own sampling finds it better than a portal's does. */
@unmanaged
export class SkyPeak {
  readonly towards: Vec3;
  readonly irradiance: f32;
  /** The tangent of its angular radius. */
  readonly spread: f32;
  /** Its light's place in `Room.shares`. */
  readonly share: i32;
}

/** How a distant light takes part in the samples that go to distant lights. */
@unmanaged
export class DistantShare {
  readonly id: i32;
  /** The probability that a direction through a portal is a sample of this light. */
  readonly portalPmf: f32;
  /** What its own sampling gets at any point, for light that comes in some other way than the survey found. */
  readonly minPmf: f32;
}

@unmanaged
export class Room {
  readonly portals: PortalList;
  readonly peakCount: i32;
  readonly peaks: Records<SkyPeak>;
  /** One for each of the distant lights with which `LightSet.direct` begins. */
  readonly shareCount: i32;
  readonly shares: Records<DistantShare>;
  /** The sum of their `minPmf`. */
  readonly minPmf: f32;
  /** The share of the distant lights' paths that is sent through portals. */
  readonly beamPmf: f32;
  /** The probability that `LightSet.direct` has left for nearby lights, and the mean irradiance that they give. */
  readonly nearbyPmf: f32;
  readonly nearbyIrradiance: f32;
  /** Patches of sunlight, and windows that show lit surfaces. Bounces are sent towards them. */
  readonly patches: PortalList | null;
  /** The irradiance from all other surfaces, against which that from the patches is weighed. */
  readonly ambientIrradiance: f32;
}
