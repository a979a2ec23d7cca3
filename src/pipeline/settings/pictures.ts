import { join, parse } from 'node:path';
import type { Scene } from '../../domain/scene/scene.js';
import type { RenderOptions } from '../options.js';

/** One of the pictures that a scene asks for. */
export interface Picture {
  /** From 0. */
  readonly index: number;
  /** The scene with this rendering's settings in place of its own. */
  readonly scene: Scene;
  /** The path to use for a file that the caller named. */
  callerFile(path: string): string;
  /** The path to use for a file that the scene named. */
  sceneFile(name: string): string;
}

export function withSuffix(path: string, suffix: string): string {
  const { ext } = parse(path);
  return path.slice(0, path.length - ext.length) + suffix + ext;
}

/** The first picture takes the caller's file names; the second adds `-2` to them, and so on. */
export function picturesOf(scene: Scene, { preview, outputDir = '.' }: RenderOptions): Picture[] {
  const previewed = (path: string): string => (preview ? withSuffix(path, '.preview') : path);
  const renderings: Scene['renderings'] = scene.renderings.length > 0 ? scene.renderings : [{}];
  return renderings.map((rendering, index) => {
    const numbered = (path: string): string => (index === 0 ? path : withSuffix(path, `-${index + 1}`));
    const hasOwnNames = rendering.outputs !== undefined || rendering.post !== undefined;
    return {
      index,
      scene: { ...scene, ...rendering, renderings: [] },
      callerFile: (path) => previewed(numbered(path)),
      sceneFile: (name) => previewed(join(outputDir, hasOwnNames ? name : numbered(name))),
    };
  });
}
