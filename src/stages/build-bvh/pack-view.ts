import type { Camera } from '../../domain/scene/camera.js';
import type { Light } from '../../domain/scene/light.js';
import { windowOf } from '../../domain/tiles.js';
import type { Job } from '../../domain/work.js';
import { scheduleOf } from '../../integrators/table.js';
import type { Address } from '../../runtime/heap.js';
import { Layout } from '../../runtime/layout.generated.js';
import type { RecordValues } from '../../runtime/record.js';
import { packSurfaceLayers } from '../surfaces/pack-surface-layers.js';
import type { World } from './build-bvh.js';
import { lateStartOf } from './cameras/late-start.js';
import { packCamera } from './cameras/pack-camera.js';
import { packBackdrop } from './film/pack-backdrop.js';
import { packFilter } from './film/pack-filter.js';
import { packLightLayers } from './film/pack-light-layers.js';
import { packSampler } from './film/pack-sampler.js';
import { backgroundOf } from './lights/models/studio.js';
import { packRoom } from './lights/survey/pack-room.js';
import { shouldResampleLights } from './lights/survey/resampling.js';
import { writeSpecularConnections } from './specular-connections.js';
import { worldBeside } from './world-for.js';

function packTagging(world: World, job: Job): RecordValues<typeof Layout.View> {
  const [backdrop, lightLayers] = [packBackdrop(world, job), packLightLayers(world, job)];
  return { backdrop, lightLayers, tagsPaths: backdrop !== 0 || lightLayers !== 0 };
}

const moves = (thing: Camera | Light): boolean => 'motion' in thing && Boolean(thing.motion?.length);

/** The kernel's `View`: what one picture adds to a world. It lasts until the world is updated. */
export function packView(world: World, job: Job): Address {
  const lateStart = lateStartOf(world.bounds, job.camera, job.film);
  const placed = worldBeside(world, job);
  const { packing, address, sphere, hasMotion } = placed;
  const { heap, loaded, unit, once } = packing;
  const { film } = job;
  const window = windowOf(film);
  const sceneMoves = film.shutter > 0 && (hasMotion || loaded.scene.lights.some(moves));
  const packAnyCamera = (camera: Camera): Address => packCamera(packing, camera, film, sphere, lateStart, address);
  const packIntegrator = (): Address => {
    const integrator = scheduleOf(job).pack(packing, job);
    heap.write(Layout.Integrator, integrator, { sceneMoves });
    return integrator;
  };
  // Nothing uses the entry, so the next update frees it.
  return once({}, () => {
    const view = heap.create(Layout.View, {
      background: backgroundOf(loaded.scene),
      world: address,
      camera: packAnyCamera(job.camera),
      surfaces: packSurfaceLayers(placed, job, packAnyCamera),
      filter: once(`filter ${JSON.stringify(film.filter)}`, () => {
        packing.cache.markReusable();
        return packFilter(heap, film.filter);
      }),
      sampler: packSampler(packing, job.sampler),
      integrator: packIntegrator(),
      filmWidth: film.width,
      filmHeight: film.height,
      windowX: window.x,
      windowY: window.y,
      windowWidth: window.width,
      windowHeight: window.height,
      clamp: film.clamp ?? Infinity,
      shutter: sceneMoves || moves(job.camera) ? film.shutter : 0,
      unit,
    });
    heap.write(Layout.View, view, {
      room: packRoom(placed, view),
      resamplesLights: shouldResampleLights(placed, view),
    });
    writeSpecularConnections(placed, job, view);
    // This comes after the surveys, so that layers and transparency change nothing that they decide.
    heap.write(Layout.View, view, packTagging(placed, job));
    return view;
  });
}
