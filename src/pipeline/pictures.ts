import { parse } from 'node:path';
import type { LoadedScene } from '../domain/assets.js';
import type { Scene } from '../domain/scene/scene.js';

/** One of the pictures that a scene asks for. */
export interface Picture {
  /** From 0. */
  readonly index: number;
  /** The path of the scene, unless it was given as a value. */
  readonly sceneFile?: string;
  /** The scene with this rendering's settings in place of its own. */
  readonly scene: Scene;
  /** The path to use for a file that the caller named. */
  callerFile(path: string): string;
  /** The name, within the output folder, of one of the scene's `outputs`, or of the default picture. */
  outputFile(name: string): string;
  /** Likewise, of a file that one of the scene's post-processors saves. */
  savedFile(name: string): string;
}

export function withSuffix(path: string, suffix: string): string {
  const { ext } = parse(path);
  return path.slice(0, path.length - ext.length) + suffix + ext;
}

/** The first picture takes the caller's file names; the second adds `-2` to them, and so on. */
export function picturesOf({ scene, file }: LoadedScene, preview = false): Picture[] {
  const previewed = (path: string): string => (preview ? withSuffix(path, '.preview') : path);
  const renderings: Scene['renderings'] = scene.renderings.length > 0 ? scene.renderings : [{}];
  return renderings.map((rendering, index) => {
    const numbered = (path: string): string => (index === 0 ? path : withSuffix(path, `-${index + 1}`));
    // A name that a rendering inherits from the scene, or a default one, is numbered as the caller's are.
    const ownFile = (isOwn: unknown) => (name: string) => previewed(isOwn ? name : numbered(name));
    return {
      index,
      sceneFile: file,
      scene: { ...scene, ...rendering, renderings: [] },
      callerFile: (path) => previewed(numbered(path)),
      outputFile: ownFile(rendering.outputs?.length),
      savedFile: ownFile(rendering.post),
    };
  });
}
