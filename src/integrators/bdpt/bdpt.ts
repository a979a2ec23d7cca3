import { InputError } from '../../domain/errors.js';
import type { IntegratorOf } from '../../domain/scene/integrator.js';
import { pixelCount } from '../../domain/tiles.js';
import { IntegratorKind, Layout } from '../../runtime/layout.generated.js';
import type { RecordValues } from '../../runtime/record.js';
import { type JobOf, type Schedule, splattingBatch } from '../schedule.js';
import { depthLimit, strayLightWarnings, transportFields } from '../transport.js';

/**
 * Connecting two long subpaths takes the product of their lengths. So the light's is cut short where the camera's is
 * free to make the rest of a longer path. MIS knows of the cut, and nothing is lost.
 */
const MAX_LIGHT_VERTICES = 32;
/** Subpaths are held in memory, so roulette may not be put off for ever. */
const LATEST_ROULETTE = 1024;
/** This bounds the pixels of all strategies' layers together. */
const MAX_LAYER_PIXELS = 2 ** 26;

/** The fields of the kernel's `Bidirectional`, with every strategy in use. */
export function bidirectionalFields(
  options: Omit<IntegratorOf<'light'>, 'type'>,
): RecordValues<typeof Layout.Bidirectional> {
  return {
    ...transportFields(options),
    rouletteDepth: Math.min(options.rouletteDepth, LATEST_ROULETTE),
    maxLightVertices: MAX_LIGHT_VERTICES,
    maxCameraVertices: depthLimit(-1),
    mis: true,
    directSampling: true,
    lightImage: true,
  };
}

/** The layers are in the kernel's order, which is by the number of edges and then by s. */
function strategyLayers({ integrator: { strategyImages } }: JobOf<'bdpt'>): string[] {
  return Array.from({ length: strategyImages }, (_, index) => index + 2).flatMap((vertices) =>
    Array.from({ length: vertices }, (_, s) => `s${s}_t${vertices - s}`),
  );
}

function checkLayers(job: JobOf<'bdpt'>): void {
  const layers = strategyLayers(job).length;
  if (layers * pixelCount(job.film) <= MAX_LAYER_PIXELS) return;
  throw new InputError({
    field: 'integrator.strategyImages',
    message: `${layers} layers of ${pixelCount(job.film)} pixels are too many to hold; ask for fewer, or crop the picture`,
  });
}

export const STRAY_CONSEQUENCE =
  'those from the lights are left out, which adds noise and loses a point light’s caustics';

export const bdpt: Schedule<'bdpt'> = {
  hasPixelVariance: false,
  batch: splattingBatch,
  layers: strategyLayers,
  pack(packing, job) {
    const { integrator } = job;
    const { cameraDepth, lightDepth, mis, directSampling, lightImage, direct, minDepth } = integrator;
    checkLayers(job);
    return packing.heap.create(Layout.Bidirectional, {
      ...bidirectionalFields(integrator),
      ...{ kind: IntegratorKind.Bdpt, splats: true, mis, directSampling, lightImage },
      minDepth: direct ? minDepth : Math.max(minDepth, 3),
      maxCameraVertices: depthLimit(cameraDepth) + 1,
      maxLightVertices: cameraDepth < 0 && lightDepth < 0 ? MAX_LIGHT_VERTICES : depthLimit(lightDepth) + 1,
      layeredEdges: integrator.strategyImages,
    });
  },
  warnings: (job, state) => strayLightWarnings(job, state, STRAY_CONSEQUENCE),
};
