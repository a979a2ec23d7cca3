import type { GLTF } from '@gltf-transform/core';
import { once } from '../../../domain/once.js';
import { startOf } from '../../files/store.js';
import { isKnownImage } from '../../images/read-image.js';
import type { SceneFile } from '../importer.js';
import { dataOf, locateUri } from './container.js';
import { IMAGE_FORMATS } from './extensions.js';
import type { Views } from './views.js';

/** An image that can be used: a located path, or with `bytes` a key for them. */
export interface GltfImage {
  readonly file: string;
  readonly bytes?: Uint8Array;
}

/** This is enough to tell any image format by. */
const SIGNATURE_BYTES = 64;

/** A file that is shorter than the longest signature is cut off, which is for the decoder to report. */
const MIN_BYTES = 12;

const STAND_IN = "a fallback image or the material's plain factor stands in";

/**
 * The image of each texture: the first that is there and in a format that is read, of its extensions' and its plain one.
 * Images are decoded later, with all others, so files of their own are only located. The extensions in `unread` have
 * had their warning, which also covers a texture that has no image without them.
 */
export async function imagesOfTextures(
  { images = [], textures = [] }: GLTF.IGLTF,
  views: Views,
  file: SceneFile,
  unread: readonly string[],
  warn: (message: string) => void,
): Promise<(GltfImage | undefined)[]> {
  // Those that go unused are located too, since that is how a file is known to be an input which no output may replace.
  const paths: (string | undefined)[] = [];
  for (const { uri = '' } of images) paths.push(/^data:/i.test(uri) ? undefined : await locateUri(uri, file));

  const unknown: string[] = [];
  async function open(index: number): Promise<GltfImage | undefined> {
    const { uri = '', bufferView } = images[index];
    const bytes = bufferView === undefined ? dataOf(uri) : views.storedBytesOf(bufferView);
    const name = bytes ? `${file.path}#image${index}` : paths[index];
    if (!name) {
      warn(`cannot find the image "${uri}"; ${STAND_IN}`);
      return undefined;
    }
    const start = bytes?.subarray(0, SIGNATURE_BYTES) ?? (await startOf(file.files, name, SIGNATURE_BYTES));
    if (start.length < MIN_BYTES || isKnownImage(start)) return { file: name, bytes };
    unknown.push(bytes ? `images[${index}]` : `the image "${uri}"`);
    return undefined;
  }

  const opened = new Map<number, Promise<GltfImage | undefined>>();
  async function imageOf({ source, extensions = {} }: GLTF.ITexture, index: number): Promise<GltfImage | undefined> {
    const preferred = IMAGE_FORMATS.map((name) => (extensions[name] as { source?: number } | undefined)?.source);
    const candidates = [...preferred, source].filter((candidate) => candidate !== undefined);
    if (candidates.length === 0 && !Object.keys(extensions).some((name) => unread.includes(name))) {
      warn(`textures[${index}] has no image; the material's plain factor stands in`);
    }
    for (const candidate of candidates) {
      const image = await once(opened, candidate, () => open(candidate));
      if (image) return image;
    }
    return undefined;
  }

  const found: (GltfImage | undefined)[] = [];
  for (const [index, texture] of textures.entries()) found.push(await imageOf(texture, index));
  const others = unknown.length > 1 ? `, as are ${unknown.length - 1} more` : '';
  if (unknown.length > 0) warn(`${unknown[0]} is in a format that is not read${others}; ${STAND_IN}`);
  return found;
}
