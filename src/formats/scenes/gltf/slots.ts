import type { Texture, TextureInfo } from '@gltf-transform/core';

/** One of a material's texture slots. */
export type Slot = readonly [texture: Texture | null, info: TextureInfo | null];

/** The names of the slots that `T` has, such as `Normal` for `getNormalTexture` and `getNormalTextureInfo`. */
export type SlotName<T, Key = keyof T> = Key extends `get${infer Name}TextureInfo` ? Name : never;

export function slotOf<T>(owner: T, name: SlotName<T>): Slot {
  const getters = owner as Record<string, () => unknown>;
  return [getters[`get${name}Texture`](), getters[`get${name}TextureInfo`]()] as Slot;
}
