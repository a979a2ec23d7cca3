import { Vec3 } from '../math/vector';
import { Geometry } from './geometry';
import { LightSet } from './light';

/** The scene as the kernel sees it. All workers read the one copy, and none writes to it. */
@unmanaged
export class World {
  /** Of a sphere around all shapes. */
  center: Vec3;
  radius: f32;
  /** The scale of what the camera sees: `radius`, unless the world `isFocused`. */
  subjectRadius: f32;
  geometry: Geometry;
  lights: LightSet;
  hasMedia: bool;
  /** Whether any part is `crossable`. */
  hasCrossings: bool;
  /** Whether the origin and the unit are those of a small part of the scene. */
  isFocused: bool;
}

export let world: World = changetype<World>(0);

export function useWorld(next: World): void {
  world = next;
}
