import { createHash } from 'node:crypto';
import type { Bitmap, Grid, LoadedScene, Mesh } from '../domain/assets.js';
import { InputError, type Warn } from '../domain/errors.js';
import type { Matrix, Vec3 } from '../domain/matrix.js';
import type { Material } from '../domain/scene/material.js';
import type { Medium } from '../domain/scene/medium.js';
import type { Address, Heap } from './heap.js';
import { PackCache } from './pack-cache.js';

/** Where the scene lies in the kernel's coordinates. */
export interface KernelSpace {
  /**
   * From the scene's space to the kernel's: a shift and a uniform scale by `unit`, applied in double precision. They
   * bring what the camera sees near the origin and near size 1, where 32-bit floats serve best.
   */
  readonly toKernel: Matrix;
  /** Kernel lengths in one length of the scene. A power of two, so that it rounds nothing. */
  readonly unit: number;
  /** Set if the space is focused on a small part of the scene: the kernel's length around the origin that holds it. */
  readonly subjectRadius?: number;
}

/** How a picture is traced. It depends on the shapes, the camera and the film, and on nothing else. */
export interface Placement {
  readonly space: KernelSpace;
  /** A depth at which rays start, for a camera that is too far from the first thing that it sees. */
  readonly start?: number;
  /** Whether the space of the whole scene would have shown its rounding in this picture. */
  readonly needsFocus: boolean;
}

/** What every packer needs to turn its part of the scene into the kernel's records. */
export interface Packing extends KernelSpace {
  readonly heap: Heap;
  readonly loaded: LoadedScene;
  readonly warn: Warn;
  readonly cache: PackCache;
  /**
   * Packs what many refer to only once, and keeps it across edits of the scene for as long as it is used. The key must
   * change with all that `pack` reads, except what it gets from `lookUp`. Objects are told apart by identity, on this
   * thread only. A string key is compared by value, and its result must be plain data.
   */
  once<T>(key: object | string, pack: () => T): T;
}

/** Packings in different spaces may share a cache if each has a `suffix` of its own for its keys. */
export function createPacking(
  fields: Omit<Packing, 'once' | 'cache'>,
  cache: PackCache = new PackCache(fields.heap),
  suffix = '',
): Packing {
  return { ...fields, cache, once: (key, pack) => cache.once(cache.keyOf(key) + suffix, pack) };
}

/** A short key for a long list of JSON values and arrays of doubles. */
export function digestOf(values: Iterable<unknown>): string {
  const hash = createHash('sha256');
  for (const value of values) hash.update(value instanceof Float64Array ? value : `${JSON.stringify(value)},`);
  return hash.digest('base64');
}

/** What the parts of a scene refer to by name. */
export interface Named {
  readonly materials: Material;
  readonly media: Medium;
  readonly meshes: Mesh;
  readonly bitmaps: Bitmap;
  readonly grids: Grid;
}

const NOUNS = { materials: 'material', media: 'medium', meshes: 'mesh', bitmaps: 'image', grids: 'grid' };

export function namedIn<T extends keyof Named>(loaded: LoadedScene, table: T, name: string): Named[T] | undefined {
  const source = { ...loaded, materials: loaded.scene.materials, media: loaded.scene.media }[table];
  if (source instanceof Map) return source.get(name);
  return Object.hasOwn(source, name) ? (source as Record<string, Named[T]>)[name] : undefined;
}

export const inputKey = (table: keyof Named, name: string): string => `input ${table} ${name}`;

/** What is being packed will be packed again if the scene's entry of this name is replaced. */
export function lookUp<T extends keyof Named>({ loaded, cache }: Packing, table: T, name: string): Named[T] {
  cache.dependOn(inputKey(table, name));
  const found = namedIn(loaded, table, name);
  if (found === undefined) throw new InputError({ message: `there is no ${NOUNS[table]} named "${name}"` });
  return found;
}

export interface Box {
  readonly min: Vec3;
  readonly max: Vec3;
}

export interface Sphere {
  readonly center: Vec3;
  readonly radius: number;
}

export interface PackedMaterial {
  readonly address: Address;
  /** As in the kernel's `Part`. */
  readonly crossable: boolean;
  readonly textured: boolean;
  /** Whether it is glass or a mirror, smooth enough to make caustics. */
  readonly focuses: boolean;
}
