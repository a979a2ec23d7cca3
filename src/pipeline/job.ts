import { needsFeatures } from '../domain/channels.js';
import type { Aov } from '../domain/frame.js';
import type { Scene } from '../domain/scene/scene.js';
import type { Job } from '../domain/work.js';
import type { World } from '../stages/build-bvh/build-bvh.js';
import { framingCamera } from '../stages/framing.js';

/** The picture that a scene's settings describe. `aovs` are layers to record besides the film's own. */
export function jobOf(world: World, scene: Scene = world.loaded.scene, aovs: readonly Aov[] = []): Job {
  const { film, sampler, integrator, camera = framingCamera(world.box, film) } = scene;
  return { camera, film, sampler, integrator, features: [...film.aovs, ...aovs].some(needsFeatures) };
}
