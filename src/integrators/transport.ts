import { walk } from '../domain/codec/walk.js';
import type { IntegratorOf } from '../domain/scene/integrator.js';
import { type Material, material } from '../domain/scene/material.js';
import { type Scene, scene as sceneCodec } from '../domain/scene/scene.js';
import { pixelCount } from '../domain/tiles.js';
import type { Job, RenderState } from '../domain/work.js';
import type { Layout } from '../runtime/layout.generated.js';
import type { RecordValues } from '../runtime/record.js';

/** Stands for no limit, and leaves room to add to it. */
const UNLIMITED = 2 ** 29;

export const depthLimit = (depth: number): number => (depth < 0 ? UNLIMITED : Math.min(depth, UNLIMITED));

/** The fields of the kernel's `Transport`, which all physically based integrators share. */
export function transportFields(options: Omit<IntegratorOf<'light'>, 'type'>): RecordValues<typeof Layout.Transport> {
  const { maxDepth, minDepth, rouletteDepth, survival, countCrossings } = options;
  return { maxDepth: depthLimit(maxDepth), minDepth, rouletteDepth, survival, countCrossings };
}

/** Whether any material of the scene, or any part of one, passes the test. */
export function someMaterial(scene: Scene, passes: (part: Material) => boolean): boolean {
  let found = false;
  walk(sceneCodec, scene, (codec, value) => {
    found ||= codec === material && passes(value as Material);
  });
  return found;
}

/** For each sample. Rounding lets a few paths leak through the seams of any boundary. */
const TOLERATED_STRAYS = 0.01;

/** Warns of paths from the lights that were in another medium than a path from the camera is at the same place. */
export function strayLightWarnings({ film }: Job, { counters, passes }: RenderState, consequence: string): string[] {
  const paths = Math.max(passes * pixelCount(film), counters.shotParticles ?? 0);
  if ((counters.strayLightPaths ?? 0) <= TOLERATED_STRAYS * paths) return [];
  return [
    `paths from the lights and from the camera disagree on which medium they are in, so ${consequence}; ` +
      'give each light the medium that it stands in (`medium`, or a shape’s `exterior`) and close each boundary',
  ];
}
