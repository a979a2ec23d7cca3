import type { LoadedScene, Mesh } from '../../domain/assets.js';
import { type PlaceOf, problemAt } from '../../domain/codec/decode.js';
import type { Warn } from '../../domain/errors.js';
import { column, cross, dot, invert, length, subtract, transformPoint, type Vec3 } from '../../domain/matrix.js';
import { cameraToWorld } from '../../domain/scene/camera.js';
import { lookUpMaterial, traitsOf } from '../../domain/scene/material.js';
import type { Shape } from '../../domain/scene/shape.js';
import { matrixOf } from '../../domain/scene/transform.js';

type Surface = Exclude<Shape, { type: 'instance' }>;

const heightOver = (point: Vec3, [a, b, c]: readonly Vec3[]): number =>
  dot(subtract(point, a), cross(subtract(b, a), subtract(c, a)));

function* heightsOverMesh(eye: Vec3, { positions, indices, origin = [0, 0, 0] }: Mesh): Generator<number> {
  const vertex = (index: number): Vec3 => [positions[3 * index], positions[3 * index + 1], positions[3 * index + 2]];
  for (let at = 0; at < indices.length; at += 3) {
    yield heightOver(subtract(eye, origin), [vertex(indices[at]), vertex(indices[at + 1]), vertex(indices[at + 2])]);
  }
}

/** For each face, a number that is above 0 if `eye`, in the shape's own space, is in front of it. */
function heightsOver(eye: Vec3, shape: Surface, meshes: LoadedScene['meshes']): Iterable<number> {
  switch (shape.type) {
    case 'mesh':
      return heightsOverMesh(eye, meshes.get(shape.file ?? '') as Mesh);
    case 'quad':
    case 'triangle':
      return [heightOver(eye, shape.corners)];
    case 'disk':
      return [eye[1]];
    case 'sphere':
      return [length(subtract(eye, shape.center)) - shape.radius];
    case 'cube':
      return [Math.max(...eye.map(Math.abs)) - 0.5];
    case 'cylinder':
      return [Math.max(Math.hypot(eye[0], eye[2]) - shape.radius, Math.abs(eye[1]) - shape.height / 2)];
    default:
      // Any other shape is taken to show both sides.
      return [1, -1];
  }
}

/** Warns if one-sided shapes turn nothing but their backs to the camera, as walls that are wound outwards do. */
export function warnOfBackFaces({ scene, meshes }: LoadedScene, warn: Warn, placeOf?: PlaceOf): void {
  const { camera } = scene;
  if (camera === undefined || camera.type === 'orthographic' || 'extrinsics' in camera) return;
  const position = column(cameraToWorld(camera), 3);

  function isDark(shape: Shape): boolean {
    if (shape.type === 'instance' || shape.emission) return false;
    const material = lookUpMaterial(scene.materials, shape.material);
    if (material === undefined || material.twoSided || traitsOf(material).ignoresOneSided) return false;
    const eye = transformPoint(invert(matrixOf(shape.transform)), position);
    for (const height of heightsOver(eye, shape, meshes)) if (shape.flipNormals ? height < 0 : height > 0) return false;
    return true;
  }
  const backs = scene.shapes.map(isDark);
  if (!backs.includes(true)) return;
  // The far side of a box that is built face by face is hidden by the near side, which is of the same material.
  const materialKeys = scene.shapes.map((shape) => JSON.stringify('material' in shape && shape.material));
  const seen = new Set(materialKeys.filter((_, index) => !backs[index]));
  const dark = materialKeys.flatMap((key, index) => (seen.has(key) ? [] : [index]));
  if (dark.length === 0) return;
  const others = dark.length > 1 ? ` (as do ${dark.length - 1} more)` : '';
  const message = `shows the camera only its back, which is black${others}; flip its normals or make its material two-sided`;
  warn(problemAt(['shapes', String(dark[0])], message, placeOf));
}
