// Many PLY files have an alpha that nobody wants. What no texture reads cannot change the picture, so it must take no
// memory, and must not enter a checkpoint's fingerprint.
import type { LoadedScene, Mesh } from '../../domain/assets.js';
import { isRecord } from '../../domain/codec/codec.js';
import { walk } from '../../domain/codec/walk.js';
import { type Scene, scene as sceneCodec } from '../../domain/scene/scene.js';
import type { Pattern } from '../../domain/scene/texture.js';

interface Reads {
  alphas: boolean;
  lastUvSet: number;
}

function readsOf(scene: Scene): Reads {
  const reads = { alphas: false, lastUvSet: 0 };
  walk(sceneCodec, scene, (codec, value) => {
    if (codec.form.kind !== 'variants' || !isRecord(value)) return;
    const texture = value as Pattern;
    if (texture.type === 'bitmap') reads.lastUvSet = Math.max(reads.lastUvSet, texture.uvSet);
    if (texture.type === 'vertex-color' || (texture.type === 'bitmap' && texture.vertexColor)) {
      reads.alphas ||= texture.channel === 'alpha';
    }
  });
  return reads;
}

function trimmed({ alphas, extraUvs, ...mesh }: Mesh, reads: Reads): Mesh {
  return {
    ...mesh,
    ...(alphas && reads.alphas && { alphas }),
    ...(extraUvs && reads.lastUvSet > 0 && { extraUvs: extraUvs.slice(0, reads.lastUvSet) }),
  };
}

/** The meshes without the alphas and the last UV sets that no texture of the scene reads. `derived` caches a change. */
export function withoutUnreadAttributes(
  meshes: LoadedScene['meshes'],
  scene: Scene,
  derived: (mesh: Mesh, how: string, make: () => Mesh) => Mesh,
): LoadedScene['meshes'] {
  const hasAny = (mesh: Mesh): boolean => mesh.alphas !== undefined || mesh.extraUvs !== undefined;
  if (![...meshes.values()].some(hasAny)) return meshes;
  const reads = readsOf(scene);
  const kept = (mesh: Mesh): Mesh => derived(mesh, JSON.stringify(reads), () => trimmed(mesh, reads));
  return new Map([...meshes].map(([key, mesh]) => [key, hasAny(mesh) ? kept(mesh) : mesh]));
}
