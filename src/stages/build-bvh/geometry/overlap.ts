// How many copies lie in one place once instances are unfolded. It works on spheres, which a rotation does not enlarge.

import type { LoadedScene } from '../../../domain/assets.js';
import { column, length, subtract, transformPoint } from '../../../domain/matrix.js';
import { once } from '../../../domain/once.js';
import type { Shape } from '../../../domain/scene/shape.js';
import { matrixOf } from '../../../domain/scene/transform.js';
import { total } from '../../../domain/total.js';
import type { Box, Sphere } from '../../../runtime/packing.js';
import { shapesBox } from './bounds.js';
import { boxAbout, centerOf, sphereAround, union } from './boxes.js';

/** Around some copies. */
interface Cluster extends Sphere {
  /** The sum of the squared radii of all the copies in it. */
  readonly squares: number;
  /** The most copies that a line through it, or through a cluster inside it, meets on average. */
  readonly overlap: number;
}

function joined(members: readonly (Cluster | undefined)[]): Cluster | undefined {
  const clusters = members.filter((member) => member !== undefined);
  const box = clusters.reduce<Box | undefined>(
    (all, { center, radius }) => union(all, boxAbout(center, [radius, radius, radius])),
    undefined,
  );
  if (!box) return undefined;
  const center = centerOf(box);
  const radius = clusters.reduce((max, each) => Math.max(max, length(subtract(each.center, center)) + each.radius), 0);
  const squares = total(clusters.map((each) => each.squares));
  const overlap = clusters.reduce((max, each) => Math.max(max, each.overlap), squares / radius ** 2);
  return { center, radius, squares, overlap };
}

/** A prototype's own shapes share a tree, so they count as one. */
function ownCluster(loaded: LoadedScene, shapes: readonly Shape[]): Cluster | undefined {
  const box = shapesBox(
    loaded,
    shapes.filter(({ type }) => type !== 'instance'),
  );
  const sphere = sphereAround(box);
  return box && { ...sphere, squares: sphere.radius ** 2, overlap: 1 };
}

/** The most overlap in a scene, and the place of the instance that has most of its own. */
export function worstOverlap(loaded: LoadedScene): { overlap: number; shapeIndex: number } {
  const known = new Map<string, Cluster | undefined>();
  const clusterOf = (shape: Shape): Cluster | undefined => {
    if (shape.type !== 'instance') return undefined;
    const shapes = loaded.scene.prototypes[shape.of];
    const inner = once(known, shape.of, () => joined([ownCluster(loaded, shapes), ...shapes.map(clusterOf)]));
    if (!inner) return undefined;
    const matrix = matrixOf(shape.transform);
    const stretch = Math.max(...[0, 1, 2].map((axis) => length(column(matrix, axis))));
    const center = transformPoint(matrix, inner.center);
    return { center, radius: inner.radius * stretch, squares: inner.squares * stretch ** 2, overlap: inner.overlap };
  };
  const clusters = loaded.scene.shapes.map(clusterOf);
  const overlaps = clusters.map((cluster) => cluster?.overlap ?? 0);
  const shapeIndex = overlaps.reduce((best, overlap, index) => (overlap > overlaps[best] ? index : best), 0);
  return { overlap: joined(clusters)?.overlap ?? 0, shapeIndex };
}
