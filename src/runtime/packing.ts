import type { LoadedScene } from '../domain/assets.js';
import type { Warn } from '../domain/errors.js';
import type { Matrix, Vec3 } from '../domain/matrix.js';
import type { Emission } from '../domain/scene/texture.js';
import type { Address, Heap } from './heap.js';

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
  /** Packs what many refer to only once. Objects are told apart by identity and strings by value. */
  once<T>(key: object | string, pack: () => T): T;
  /** What `once` has made. */
  readonly packed: ReadonlyMap<object | string, unknown>;
}

/** With a `base`, it packs only what the base has not, and leaves the base as it is. */
export function createPacking(fields: Omit<Packing, 'once' | 'packed'>, base?: Pick<Packing, 'packed'>): Packing {
  const packed = new Map<object | string, unknown>();
  const once = <T>(key: object | string, pack: () => T): T => {
    if (base?.packed.has(key)) return base.packed.get(key) as T;
    if (!packed.has(key)) packed.set(key, pack());
    return packed.get(key) as T;
  };
  return { ...fields, once, packed };
}

export interface Box {
  readonly min: Vec3;
  readonly max: Vec3;
}

export interface Sphere {
  readonly center: Vec3;
  readonly radius: number;
}

/** Around a shape that makes caustics. */
export interface Caster extends Sphere {
  /** The mean area that the shape shows. */
  readonly shadow: number;
}

export interface PackedMaterial {
  readonly address: Address;
  /** As in the kernel's `Part`. */
  readonly crossable: boolean;
  readonly textured: boolean;
  /** Whether it is glass or a mirror, smooth enough to make caustics. */
  readonly focuses: boolean;
  readonly emission?: Emission;
}

/** A kernel `Patch`, with what a light tree must know of it. All in the kernel's space. */
export interface PackedPatch {
  readonly address: Address;
  readonly area: number;
  readonly box: Box;
  /** The front normal, if the patch is flat. */
  readonly normal?: Vec3;
}

/** The patches of one part that emits. */
export interface Emitter {
  readonly emission: Emission;
  readonly patches: readonly PackedPatch[];
}

export interface PackedGeometry {
  readonly address: Address;
  /** Around all shapes, in the kernel's space; undefined if there are none. */
  readonly box?: Box;
  readonly emitters: readonly Emitter[];
  readonly casters: readonly Caster[];
  readonly triangles: number;
  readonly hasCrossings: boolean;
  readonly hasMedia: boolean;
}
