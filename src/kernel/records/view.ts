import { Spectrum } from '../math/vector';
import { Backdrop } from './backdrop';
import { Camera } from './camera';
import { PixelFilter } from './filter';
import { Integrator } from './integrator';
import { LightLayers } from './light-layers';
import { Room } from './room';
import { Sampler } from './sampler';
import { SurfaceLayers } from './surface-layers';
import { useWorld, World } from './world';

/** One picture of a world: all that a render's units have in common. */
@unmanaged
export class View {
  background: Spectrum;
  world: World;
  camera: Camera;
  filter: PixelFilter;
  sampler: Sampler;
  integrator: Integrator;
  surfaces: SurfaceLayers | null;
  /** Null unless the camera looks at a place that distant lights reach through portals. */
  room: Room | null;
  /** Whether the lights are so many and so unlike that the first vertex of a path chooses among several samples. */
  resamplesLights: bool;
  /** Null unless the film is transparent or there is a shadow catcher. */
  backdrop: Backdrop | null;
  lightLayers: LightLayers | null;
  /** Whether it has either of those two, so that a `PathTag` must hold more than a lobe. */
  tagsPaths: bool;
  filmWidth: i32;
  filmHeight: i32;
  /** The part of the film that is rendered. */
  windowX: i32;
  windowY: i32;
  windowWidth: i32;
  windowHeight: i32;
  /** Infinity if there is none. */
  clamp: f32;
  /** The share of a frame for which the shutter is open; 0 if nothing moves. */
  shutter: f32;
  /** Kernel lengths in one length of the scene. */
  unit: f32;
}

export let view: View = changetype<View>(0);

export function useView(next: View): void {
  view = next;
  useWorld(next.world);
}
