import type { Document, Material, Node, Property, Texture } from '@gltf-transform/core';
import type { LoadCache } from '../../../domain/load-cache.js';
import type { Matrix } from '../../../domain/matrix.js';
import type { Accessors } from './accessors.js';
import type { Budget } from './budget.js';
import type { Clip } from './channels.js';
import type { Container, Path } from './container.js';
import type { GltfImage } from './images.js';

export interface GltfAsset {
  readonly path: string;
  /** Its accessors and textures are empty: their data is in `accessors` and `images`. */
  readonly document: Document;
  readonly accessors: Accessors;
  readonly images: ReadonlyMap<Texture, GltfImage>;
  readonly clips: readonly Clip[];
  readonly parameters: Readonly<Record<string, string>>;
  readonly cache?: LoadCache;
  readonly budget: Budget;
  /** For a primitive that names no material. */
  readonly defaultMaterial: Material;
  /** Nodes' matrices as written. The library keeps only translation, rotation and scale, which loses a shear. */
  readonly matrices: ReadonlyMap<Node, Matrix>;
  /** Where a node, a skin, a mesh or a primitive is in the file. */
  pathOf(property: Property): Path;
  /** Gives each message once. */
  warn(message: string): void;
  fail(message: string): never;
  readonly failAt: Container['fail'];
}

/** The entry that a parameter names or numbers; undefined if the parameter is not given. */
export function chosen<T extends { getName(): string }>(asset: GltfAsset, key: string, list: readonly T[]) {
  const wanted = asset.parameters[key];
  if (wanted === undefined) return undefined;
  const choices = list.map((entry, index) => entry.getName() || index).join(', ') || 'none';
  const found = list.find((entry) => entry.getName() === wanted) ?? list[Number(wanted)];
  return found ?? asset.fail(`has no ${key} "${wanted}"; it has ${choices}`);
}
