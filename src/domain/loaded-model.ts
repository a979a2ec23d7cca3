import type { LoadedScene } from './assets.js';
import type { Vec3 } from './matrix.js';

/** What the automatic camera of a model is fitted to. */
export interface Subject {
  /** Some of the model's vertices, which have nearly the convex hull of all. */
  readonly outline: readonly Vec3[];
  /** The axis along which it stands. */
  readonly up: Vec3;
  /** From the model towards the camera. */
  readonly back: Vec3;
}

/** What loading has added to a model file. */
export interface Presentation {
  /** Set if the file has no camera and the caller has not placed one. */
  readonly subject?: Subject;
  /** Whether the last light is a studio that was set up for the camera. */
  readonly hasStudio: boolean;
}

/** A model file that has been given a camera, a studio or both. */
export interface LoadedModel extends LoadedScene {
  readonly presentation: Presentation;
}

export const isPresented = (loaded: LoadedScene): loaded is LoadedModel => 'presentation' in loaded;
