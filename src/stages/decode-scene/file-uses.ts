import { type AnyCodec, isRecord } from '../../domain/codec/codec.js';
import { walk } from '../../domain/codec/walk.js';
import { type Scene, scene as sceneCodec } from '../../domain/scene/scene.js';
import type { Pattern } from '../../domain/scene/texture.js';
import type { MeshShape } from './inline-mesh.js';

export type BitmapUse = Extract<Pattern, { type: 'bitmap' }>;
export type GridUse = Extract<Pattern, { type: 'grid' }>;
export type FileUse = BitmapUse | GridUse | MeshShape;

/** For a walk over a decoded scene: the part as what it is, if it is one that needs an asset. True once a part. */
export function fileUseOf(codec: AnyCodec, value: unknown): FileUse | undefined {
  const isTagged = codec.form.kind === 'variants' && isRecord(value);
  return isTagged && ['bitmap', 'grid', 'mesh'].includes(value.type as string) ? (value as FileUse) : undefined;
}

export function fileNamesIn(scene: Scene): Set<string> {
  const names = new Set<string>();
  walk(sceneCodec, scene, (codec, value) => {
    const use = fileUseOf(codec, value);
    if (use?.file !== undefined) names.add(use.file);
    if (use?.type === 'grid') for (const slice of use.slices ?? []) names.add(slice);
  });
  return names;
}
