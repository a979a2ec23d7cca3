import { walk } from '../../domain/codec/walk.js';
import { type Material, material } from '../../domain/scene/material.js';
import { type Scene, scene as sceneCodec } from '../../domain/scene/scene.js';
import { IntegratorKind, Layout } from '../../runtime/layout.generated.js';
import type { Schedule } from '../schedule.js';
import { depthLimit } from '../transport.js';

function hasDissolves(scene: Scene): boolean {
  let found = false;
  walk(sceneCodec, scene, (codec, value) => {
    const each = codec === material ? (value as Material) : undefined;
    found ||= each?.type === 'blinn-phong' && each.dissolve < 1;
  });
  return found;
}

export const whitted: Schedule<'whitted'> = {
  estimatesNoise: true,
  pack: ({ heap, loaded }, { integrator: { maxDepth, shadowSamples } }) =>
    heap.create(Layout.WhittedTracer, {
      kind: IntegratorKind.Whitted,
      maxDepth: depthLimit(maxDepth),
      shadowSamples,
      hasDissolves: hasDissolves(loaded.scene),
    }),
};
