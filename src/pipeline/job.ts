import { needsFeatures } from '../domain/channels.js';
import { InputError } from '../domain/errors.js';
import type { Aov } from '../domain/frame.js';
import { lightLayersFor } from '../domain/light-layers.js';
import type { Scene } from '../domain/scene/scene.js';
import { resolveAuto } from '../domain/scene/switch-integrator.js';
import { needsNames, surfaceAovsIn } from '../domain/surface-layers.js';
import type { Job } from '../domain/work.js';
import type { World } from '../stages/build-bvh/build-bvh.js';
import { catchesShadows } from '../stages/build-bvh/film/pack-backdrop.js';
import { backdropGroupOf, lightGroupsOf } from '../stages/build-bvh/film/pack-light-layers.js';
import { framingCamera } from '../stages/framing.js';
import { namesOf } from '../stages/surfaces/names.js';

/** A job's `surfaces`, if any of `aovs` is a layer of the first surface. */
export function surfacesOf(world: World, wanted: readonly Aov[]): Pick<Job, 'surfaces'> {
  const aovs = surfaceAovsIn(wanted);
  const { objects, materials } = needsNames(aovs) ? namesOf(world) : { objects: [], materials: [] };
  return aovs.length > 0 ? { surfaces: { aovs, objects, materials } } : {};
}

/**
 * The picture that a scene's settings describe. `aovs` are layers to record besides the film's own. If the integrator is
 * `auto`, pass the `scene` that `chooseIntegrator` gives.
 */
export function jobOf(world: World, scene: Scene = world.loaded.scene, aovs: readonly Aov[] = []): Job {
  const { film, sampler, integrator, camera = framingCamera(world.box, film) } = scene;
  if (integrator.type === 'auto')
    throw new InputError({
      field: 'integrator',
      message: 'is auto; give jobOf the scene that chooseIntegrator returns',
    });
  const wanted = [...film.aovs, ...aovs];
  const settings = {
    camera,
    film,
    sampler,
    integrator,
    features: wanted.some(needsFeatures),
    ...surfacesOf(world, wanted),
  };
  const job = catchesShadows(world, film)
    ? { ...settings, catchesShadows: true, backdropGroup: backdropGroupOf(world) }
    : settings;
  const lightLayers = lightLayersFor(wanted, film, () => lightGroupsOf(world, job));
  return lightLayers.length > 0 ? { ...job, lightLayers } : job;
}

/** As `jobOf`, with `path` in the place of `auto`. The choice changes nothing else in a job. */
export const provisionalJob = (world: World, scene: Scene = world.loaded.scene, aovs: readonly Aov[] = []): Job =>
  jobOf(world, { ...scene, integrator: resolveAuto(scene.integrator, 'path') }, aovs);
