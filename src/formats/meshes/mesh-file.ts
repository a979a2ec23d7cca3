import type { Mesh } from '../../domain/assets.js';
import { clamp } from '../../domain/clamp.js';
import type { Warn } from '../../domain/errors.js';
import type { FileSource } from '../../domain/files.js';
import type { MaterialInput } from '../../domain/scene/material.js';

export interface MeshContext {
  readonly files: FileSource;
  readonly warn: Warn;
  /** Which mesh of a `.serialized` file, from 0. */
  readonly part?: number;
  /** Keeps `.serialized` files by path between calls, as a scene may take hundreds of parts from one. */
  readonly archives?: Map<string, Uint8Array>;
  /** Read the file's own materials too. */
  readonly ownMaterials?: boolean;
}

export interface MeshFile {
  readonly mesh: Mesh;
  /** The file's own, by slot. Each texture's `file` is a located path or a key of `embedded`. */
  readonly materials?: readonly (MaterialInput | undefined)[];
  /** Encoded images from inside the file. */
  readonly embedded?: ReadonlyMap<string, Uint8Array>;
  /** The mesh's normals are not the file's: the reader computed them from the winding. */
  readonly computedNormals?: boolean;
  /** How many meshes a `.serialized` file holds. */
  readonly parts?: number;
  /** The MTL files that an OBJ names, as it writes them. */
  readonly libraries?: readonly string[];
}

/** As many as `Mesh.slots` can number. */
export const MAX_SLOTS = 2 ** 16;

/** The slot of a file's material number. One that is out of range, such as −1 for none, takes the nearest. */
export const slotOf = (number: number): number => clamp(number, 0, MAX_SLOTS - 1);

export const slotCount = ({ slots }: Mesh): number => 1 + (slots?.reduce((a, b) => Math.max(a, b), 0) ?? 0);
