import { win32 } from 'node:path';
import type { PostStep } from '../../domain/scene/post.js';
import type { Rendering, Scene } from '../../domain/scene/scene.js';

/** Windows' rules know both kinds of slash, and drive letters. */
const baseName = (name: string): string => win32.basename(name);

function rebasedStep(step: PostStep): PostStep {
  if (step.type === 'save') return { ...step, file: baseName(step.file) };
  if (step.type !== 'save-gbuffer') return step;
  const { albedo, normal } = step;
  return { ...step, ...(albedo && { albedo: baseName(albedo) }), ...(normal && { normal: baseName(normal) }) };
}

function rebased<T extends Rendering>(picture: T): T {
  const { outputs, post } = picture;
  return {
    ...picture,
    ...(outputs && { outputs: outputs.map(baseName) }),
    ...(post && { post: post.map(rebasedStep) }),
  };
}

/** A scene names its outputs, but only the caller chooses their folder. */
export function withBaseNames(scene: Scene): Scene {
  return { ...rebased(scene), renderings: scene.renderings.map(rebased) };
}
