import { windowOf } from '../../domain/tiles.js';
import type { Job } from '../../domain/work.js';
import { scheduleOf } from '../../integrators/table.js';
import type { Address } from '../../runtime/heap.js';
import { Layout } from '../../runtime/layout.generated.js';
import type { World } from './build-bvh.js';
import { packCamera } from './cameras/pack-camera.js';
import { packFilter } from './film/pack-filter.js';
import { packSampler } from './film/pack-sampler.js';
import { backgroundOf } from './lights/models/studio.js';
import { placeView } from './space/place-view.js';
import { worldBeside } from './world-for.js';

/** The kernel's `View`: what one picture adds to a world. It lasts until the world is updated. */
export function packView(world: World, job: Job): Address {
  const { start } = placeView(world.bounds, job.camera, job.film);
  const { packing, address, sphere } = worldBeside(world, job);
  const { heap, loaded, unit, once } = packing;
  const { film } = job;
  const window = windowOf(film);
  // Nothing uses the entry, so the next update frees it.
  return once({}, () =>
    heap.create(Layout.View, {
      background: backgroundOf(loaded.scene),
      world: address,
      camera: packCamera(packing, job.camera, film, sphere, start, address),
      filter: once(`filter ${JSON.stringify(film.filter)}`, () => packFilter(heap, film.filter)),
      sampler: packSampler(packing, job.sampler),
      integrator: scheduleOf(job).pack(packing, job),
      filmWidth: film.width,
      filmHeight: film.height,
      windowX: window.x,
      windowY: window.y,
      windowWidth: window.width,
      windowHeight: window.height,
      clamp: film.clamp ?? Infinity,
      unit,
    }),
  );
}
