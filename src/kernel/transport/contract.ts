import { Ray } from '../shapes/surface';
import { SplitGrid } from './splitting/branches';

export const enum IntegratorKind {
  Path,
  Guided,
  AmbientOcclusion,
  Normals,
  Light,
  Bidirectional,
  Merging,
  Whitted,
  Metropolis,
  Photon,
  Sppm,
}

/** The base of every integrator's settings. */
@unmanaged
export class Integrator {
  kind: i32;
  /** Whether it follows light below surfaces. If not, such materials are diffuse. */
  subsurface: bool;
  /** Whether each sample also starts a path at a light, which it must even if the camera's ray is blocked. */
  splats: bool;
  /** Null unless its paths split at their first bounce. */
  splitting: SplitGrid | null;
}

/** What all physically based integrators share. Depths count segments. */
@unmanaged
export class Transport extends Integrator {
  /** Very large if there is no limit. */
  maxDepth: i32;
  minDepth: i32;
  rouletteDepth: i32;
  /** 0 for roulette by throughput. */
  survival: f32;
  countCrossings: bool;
}

/** A ray from the camera, and where on the film it came from. */
@unmanaged
export class CameraSample extends Ray {
  pixelX: i32;
  pixelY: i32;
  filmX: f32;
  filmY: f32;
  /** The camera's weight for the ray. The film applies it to what the integrator returns. */
  weight: f32;
  /** The pixel filter's, likewise. */
  filterWeight: f32;
  /** How many first bounces the pixel is worth. */
  branches: i32;
}
