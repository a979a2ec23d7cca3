import { Vec3 } from '../math/vector';
import { ReadonlySlice, Records } from '../memory/arrays';
import { Material } from './bsdf';
import { Instance } from './instance';
import { Light, LightSet } from './light';
import { Target } from './targets';

/**
 * The scene as the kernel sees it. All workers read the one copy, and none writes to it. Other records
 * refer to materials, instances and lights by ID: their place in a table here.
 */
@unmanaged
export class World {
  /** The box around every `Volume`. */
  readonly volumesMin: Vec3;
  readonly volumesMax: Vec3;
  /** Of a sphere around all shapes. */
  readonly center: Vec3;
  readonly radius: f32;
  /** The scale of what the camera sees: `radius`, unless the world `isFocused`. */
  readonly subjectRadius: f32;
  /** The tree over all still shapes, as a `Child`; 0 if there are none. */
  readonly root: usize;
  /** The tree over the instances that have a `motion`, likewise. Its boxes hold them at all times. */
  readonly movingRoot: usize;
  readonly materials: ReadonlySlice<Material>;
  readonly instances: Records<Instance>;
  readonly lights: LightSet;
  /** Spheres around the shapes of smooth glass, through which `path` makes specular connections. */
  readonly glassBounds: Records<Target>;
  readonly glassBoundsCount: i32;
  readonly softenTerminator: bool;
  /** Whether a `Volume` has another medium than what is around it. */
  readonly hasVolumeMedia: bool;
  readonly hasDispersion: bool;
  /** Whether any part `cullsBackFaces`. */
  readonly hasCulling: bool;
  /** Whether any part is `crossable`. */
  readonly hasCrossings: bool;
  /** Whether the origin and the unit are those of a small part of the scene. */
  readonly isFocused: bool;
  /** Whether any shape moves or deforms during the frame. */
  readonly hasMotion: bool;
  /** Whether hits at equal distances go by `precedes`, so that no hit depends on how the trees are arranged. */
  readonly ordersTies: bool;
}

export let world: World = changetype<World>(0);

export function useWorld(next: World): void {
  world = next;
}

export function lightAt(id: i32): Light {
  return world.lights.all.get(id);
}
