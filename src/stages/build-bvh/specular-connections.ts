// Decides whether a picture's paths make specular connections, and gives them their seeds.
import { clamp } from '../../domain/clamp.js';
import { darkFloorOf } from '../../domain/dark-floor.js';
import type { Film } from '../../domain/scene/film.js';
import { total } from '../../domain/total.js';
import type { Job } from '../../domain/work.js';
import type { Address, Heap } from '../../runtime/heap.js';
import { Layout } from '../../runtime/layout.generated.js';
import { WORLD_KEY, type World } from './build-bvh.js';
import { packSeeds } from './seed-tree.js';
import { hasNoArea } from './smooth-glass.js';

/** For each pixel of the whole film, so that shooting them is a small part of any render. */
const PHOTONS = { perPixel: 32, min: 2 ** 11, max: 2 ** 18 };
/** What the seeds miss of a light without area is lost, so even a small film gets this many. */
const MIN_DELTA_PHOTONS = 2 ** 16;
/** A path with a connection runs from the camera to a vertex, on to the glass, and on to the light. */
const MIN_SEGMENTS = 3;
/** A survey traces two paths in each pixel of a grid with this many to a side. */
const GRID = 32;
/**
 * The share of the variance that connections must save. It is less than their share of the time, as Sobol points remove
 * much of the other variance in a long run, and little of a caustic's.
 */
const MIN_SAVING = 0.1;

/** Whether connections remove enough of the whole film's noise to repay their time. */
function doConnectionsPay(heap: Heap, view: Address, { width, height }: Film): boolean {
  const answer = heap.create(Layout.ConnectionSurvey, { task: heap.create(Layout.Task, {}) });
  const along = (cell: number, size: number): number => Math.floor(((cell + 0.5) * size) / GRID);
  heap.kernel.surveyView(view);
  const pixels = Array.from({ length: GRID * GRID }, (_, cell) => {
    heap.kernel.surveyConnections(answer, along(cell % GRID, width), along(Math.floor(cell / GRID), height));
    return heap.read(Layout.ConnectionSurvey, answer);
  }).filter(({ brightness }) => brightness > 0);
  const floor = darkFloorOf(pixels.map(({ brightness }) => brightness));
  const relative = (field: 'variance' | 'savedVariance'): number =>
    total(pixels.map((pixel) => pixel[field] / (pixel.brightness * pixel.brightness + floor)));
  return relative('savedVariance') > MIN_SAVING * relative('variance');
}

/** Turns them on in the view's settings of `path` or `guided`, if they help. */
export function writeSpecularConnections({ packing, address }: World, { integrator, film }: Job, view: Address): void {
  const { heap, cache, once } = packing;
  if (integrator.type !== 'path' && integrator.type !== 'guided') return;
  if (!integrator.lightSampling || heap.read(Layout.World, address).glassBoundsCount === 0) return;
  if (integrator.maxDepth >= 0 && integrator.maxDepth + integrator.specularDepth < MIN_SEGMENTS) return;
  const min = packing.loaded.scene.lights.some(hasNoArea) ? MIN_DELTA_PHOTONS : PHOTONS.min;
  const photons = clamp(PHOTONS.perPixel * film.width * film.height, min, PHOTONS.max);
  const { seedTree, bouncesSuffice } = once(`seeds of ${photons} photons`, () => {
    cache.dependOn(WORLD_KEY);
    return packSeeds(heap, address, photons);
  });
  const settings = heap.read(Layout.View, view).integrator;
  heap.write(Layout.PathTracer, settings, { connects: true, seedTree });
  if (bouncesSuffice) heap.write(Layout.PathTracer, settings, { connects: doConnectionsPay(heap, view, film) });
}
