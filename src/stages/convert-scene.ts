import { dirname, join, parse } from 'node:path';
import type { Bitmap, LoadedScene } from '../domain/assets.js';
import { decodeOrThrow } from '../domain/codec/decode.js';
import { tidy } from '../domain/codec/tidy.js';
import { rewrite } from '../domain/codec/walk.js';
import { SCENE_VERSION, scene as sceneCodec } from '../domain/scene/scene.js';
import { writeVol } from '../formats/grids/vol.js';
import { encodeExrSamples } from '../formats/images/exr/write-exr.js';
import { encodePngSamples } from '../formats/images/png.js';
import { encodeMesh } from '../formats/meshes/encode-mesh.js';
import { writeJson } from '../formats/scenes/write-json.js';
import { fileUseOf } from './decode-scene/file-uses.js';

type Sidecar = readonly [key: string, extension: string, bytes: Uint8Array];

function imageSidecar([key, bitmap]: readonly [string, Bitmap]): Sidecar {
  if (bitmap.data instanceof Float32Array) return [key, 'exr', encodeExrSamples(bitmap, bitmap.data)];
  return [key, 'png', encodePngSamples(bitmap)];
}

/**
 * The files, by path, of a native scene that renders the same bits as `loaded`. Meshes, images and grids go into a
 * folder beside `outPath`. The scene itself comes last, so that writing in order never leaves it without its assets.
 */
export function convertScene(loaded: LoadedScene, outPath: string): Map<string, Uint8Array | string> {
  const sidecars = [
    ...[...loaded.meshes].map(([key, mesh]): Sidecar => [key, 'ply', encodeMesh(mesh)]),
    ...[...loaded.bitmaps].map(imageSidecar),
    ...[...loaded.grids].map(([key, grid]): Sidecar => [key, 'vol', writeVol(grid)]),
  ];
  const files = new Map<string, Uint8Array | string>();
  const names = new Map<string | undefined, string>();
  for (const [key, extension, bytes] of sidecars) {
    const name = `${parse(outPath).name}-assets/${key}.${extension}`;
    names.set(key, name);
    files.set(join(dirname(outPath), name), bytes);
  }
  // Decoding puts the keys in the reference's order.
  const scene = rewrite(sceneCodec, decodeOrThrow(sceneCodec, loaded.scene), (codec, value) => {
    const use = fileUseOf(codec, value);
    return use ? { ...use, file: names.get(use.file) } : value;
  });
  return files.set(outPath, writeJson({ lumenflow: SCENE_VERSION, ...(tidy(sceneCodec, scene) as object) }));
}
