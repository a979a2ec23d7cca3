import type { Bitmap, Grid, LoadedScene } from '../../domain/assets.js';
import { type Path, rewrite, walk } from '../../domain/codec/walk.js';
import { InputError } from '../../domain/errors.js';
import { type Scene, scene as sceneCodec } from '../../domain/scene/scene.js';
import { gridOfSlices, readGrid } from '../../formats/grids/read-grid.js';
import { gridOf } from '../../formats/grids/voxels.js';
import { decodeImage } from '../../formats/images/read-image.js';
import { SampleStore } from '../../runtime/sample-store.js';
import { AssetTable, once } from './asset-table.js';
import { type BitmapUse, fileUseOf, type GridUse } from './file-uses.js';
import type { Loading } from './loading.js';

/** Images decode on Node's pool of threads, which has this many. */
const AT_ONCE = 4;

function readers(loading: Loading) {
  const { cache } = loading;
  const stacks = new Map<string, Promise<Grid>>();
  // An animation's later frames are built in the memory of its first, so a store of their own would be of no use.
  const store = cache.isFirstLoad ? new SampleStore() : undefined;

  async function cached<T extends Bitmap | Grid>(
    kind: 'bitmap' | 'grid',
    name: string,
    decode: (bytes: Uint8Array, file: string) => T | Promise<T>,
  ): Promise<T> {
    const read = async (bytes: Uint8Array, file: string): Promise<T> => {
      const asset = await decode(bytes, file);
      return store?.keep(asset) ?? asset;
    };
    const found = await loading.find(name);
    if (found instanceof Uint8Array) return cache.once(found, () => read(found, name));
    if (!('path' in found)) throw new InputError({ message: `"${name}" is a mesh, not a texture` });
    return cache.ofFile(found.path, kind, async () => read(await found.files.read(found.path), found.path));
  }
  const bitmap = (name: string): Promise<Bitmap> => cached('bitmap', name, decodeImage);

  async function grid({ file, format, slices, size, values }: GridUse): Promise<Grid> {
    if ([file, slices, values].filter((source) => source !== undefined).length !== 1) {
      throw new InputError({ message: 'give one of "file", "slices" and "values"' });
    }
    if (file !== undefined) return cached('grid', file, (bytes, path) => readGrid(bytes, path, format));
    if (slices) return once(stacks, JSON.stringify(slices), () => Promise.all(slices.map(bitmap)).then(gridOfSlices));
    if (size === undefined) throw new InputError({ message: '"values" needs "size"' });
    return gridOf(size, Float32Array.from(values ?? []));
  }
  return (use: BitmapUse | GridUse): Promise<Bitmap | Grid> => (use.type === 'grid' ? grid(use) : bitmap(use.file));
}

/** Reads each image and grid once, and gives every texture that uses one its key. */
export async function loadTextures(scene: Scene, loading: Loading): Promise<Omit<LoadedScene, 'meshes'>> {
  const uses: [BitmapUse | GridUse, Path][] = [];
  walk(sceneCodec, scene, (codec, value, path) => {
    const use = fileUseOf(codec, value);
    if (use && use.type !== 'mesh') uses.push([use, use.file === undefined ? path : [...path, 'file']]);
  });
  if (uses.length === 0) return { scene, bitmaps: new Map(), grids: new Map() };
  const read = readers(loading);
  const assets = new Map<unknown, Bitmap | Grid | undefined>();
  const queue = uses.values();
  const drain = async (): Promise<void> => {
    for (const [use, path] of queue) assets.set(use, await loading.attempt(path, () => read(use)));
  };
  await Promise.all(Array.from({ length: AT_ONCE }, drain));

  const bitmaps = new AssetTable<Bitmap>('image');
  const grids = new AssetTable<Grid>('grid');
  const keyed = rewrite(sceneCodec, scene, (codec, value) => {
    const use = fileUseOf(codec, value);
    const asset = use && assets.get(use);
    if (asset === undefined) return value;
    if ('width' in asset) return { ...use, file: bitmaps.keyOf(asset) };
    const { file, format, slices, size, values, ...rest } = use as GridUse;
    return { ...rest, file: grids.keyOf(asset) };
  });
  return { scene: keyed, bitmaps: bitmaps.byKey, grids: grids.byKey };
}
