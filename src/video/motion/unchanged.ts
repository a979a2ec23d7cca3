import { isDeepStrictEqual } from 'node:util';
import type { LoadedScene } from '../../domain/assets.js';
import type { Shape } from '../../domain/scene/shape.js';

/**
 * `next`, in which every mesh, prototype and list of lights that has not changed is the very object that `earlier`
 * has: packers know what they have packed by identity. Undefined if the materials or the shapes outside instances
 * have changed, on which all that was packed may depend.
 */
export function sharingUnchanged(earlier: LoadedScene, next: LoadedScene): LoadedScene | undefined {
  const [was, now] = [earlier.scene, next.scene];
  const looksOf = ({ scene, bitmaps, grids }: LoadedScene): unknown[] => [
    [scene.materials, scene.media, scene.softenTerminator, scene.integrator.type],
    [bitmaps, grids],
  ];
  if (!isDeepStrictEqual(looksOf(earlier), looksOf(next))) return undefined;

  const kept = <T>(old: T | undefined, fresh: T): T => (old && isDeepStrictEqual(old, fresh) ? old : fresh);
  const meshes = new Map([...next.meshes].map(([key, mesh]) => [key, kept(earlier.meshes.get(key), mesh)]));
  const hasSameMesh = (shape: Shape): boolean =>
    shape.type !== 'mesh' || meshes.get(shape.file ?? '') === earlier.meshes.get(shape.file ?? '');
  const solids = (shapes: readonly Shape[]): Shape[] => shapes.filter(({ type }) => type !== 'instance');
  if (!now.shapes.every(hasSameMesh) || !isDeepStrictEqual(solids(was.shapes), solids(now.shapes))) return undefined;

  const prototypes = Object.entries(now.prototypes).map(([name, shapes]) => [
    name,
    shapes.every(hasSameMesh) ? kept(was.prototypes[name], shapes) : [...shapes],
  ]);
  const scene = {
    ...now,
    materials: was.materials,
    media: was.media,
    prototypes: Object.fromEntries(prototypes),
    shapes: kept(was.shapes, now.shapes),
    lights: kept(was.lights, now.lights),
  };
  return { ...earlier, meshes, scene };
}
