/** Every shape but an instance comes down to a mesh or to a few quadrics. */
import type { LoadedScene, Mesh } from '../../../domain/assets.js';
import {
  column,
  cross,
  determinant,
  fromAxes,
  length,
  type Matrix,
  multiply,
  scale,
  scaling,
  translation,
} from '../../../domain/matrix.js';
import type { Shape } from '../../../domain/scene/shape.js';

export type Solid = Exclude<Shape, { type: 'instance' }>;

/** Corners that a scene writes out keep their double precision until they are placed. */
export interface Triangles extends Omit<Mesh, 'positions'> {
  readonly positions: Float32Array | Float64Array;
}

export interface PlacedTriangles {
  readonly mesh: Triangles;
  readonly matrix: Matrix;
}

/** One of the kernel's unit shapes, and the transform that places it. */
export interface PlacedQuadric {
  readonly kind: 'Sphere' | 'Disk' | 'Tube';
  readonly matrix: Matrix;
}

export type Primitive = PlacedTriangles | PlacedQuadric;

const TRIANGLE = Uint32Array.of(0, 1, 2);
const QUAD = Uint32Array.of(0, 1, 2, 0, 2, 3);

/** The face normal to an axis has the next axis for u and the one after that for v. */
function createCube(): Triangles {
  const square = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  const positions: number[] = [];
  const uvs: number[] = [];
  const indices: number[] = [];
  for (const axis of [0, 1, 2]) {
    for (const side of [0.5, -0.5]) {
      indices.push(...QUAD.map((corner) => corner + positions.length / 3));
      for (const [u, v] of side > 0 ? square : square.toReversed()) {
        const fromAxis = [side, u - 0.5, v - 0.5];
        positions.push(...[0, 1, 2].map((coordinate) => fromAxis[(coordinate + 3 - axis) % 3]));
        uvs.push(u, v);
      }
    }
  }
  return { positions: Float32Array.from(positions), uvs: Float32Array.from(uvs), indices: Uint32Array.from(indices) };
}

const CUBE = createCube();

/** A disk has no thickness, so its Y axis may be anything, even 0. The kernel wants it along the normal. */
function disk(matrix: Matrix): PlacedQuadric {
  const [x, z] = [column(matrix, 0), column(matrix, 2)];
  const normal = cross(z, x);
  const y = scale(normal, (determinant(matrix) < 0 ? -1 : 1) / Math.sqrt(length(normal)));
  return { kind: 'Disk', matrix: fromAxes(x, y, z, column(matrix, 3)) };
}

function cylinder({ radius, height, capped }: Extract<Solid, { type: 'cylinder' }>, matrix: Matrix): PlacedQuadric[] {
  const tube = multiply(matrix, scaling([radius, height, radius]));
  const caps = capped ? [1, -1] : [];
  return [
    { kind: 'Tube', matrix: tube },
    ...caps.map((side) => disk(multiply(tube, translation([0, side / 2, 0]), scaling([1, side, 1])))),
  ];
}

/** Whether a transform leaves some volume, so that rays can be carried through its inverse. */
export function keepsVolume(matrix: Matrix): boolean {
  const edges = length(column(matrix, 0)) * length(column(matrix, 1)) * length(column(matrix, 2));
  return Math.abs(determinant(matrix)) > 1e-12 * edges;
}

/** `matrix` already includes the shape's own transform. */
export function primitivesOf(loaded: LoadedScene, shape: Solid, matrix: Matrix): Primitive[] {
  switch (shape.type) {
    case 'mesh': {
      const mesh = loaded.meshes.get(shape.file ?? '');
      if (mesh === undefined) throw new Error(`the mesh "${shape.file}" has not been loaded`);
      return [{ mesh, matrix: mesh.origin ? multiply(matrix, translation(mesh.origin)) : matrix }];
    }
    case 'triangle':
    case 'quad': {
      const positions = Float64Array.from(shape.corners.flat());
      const indices = shape.type === 'quad' ? QUAD : TRIANGLE;
      return [{ mesh: { positions, indices, uvs: Float32Array.from(shape.uvs.flat()) }, matrix }];
    }
    case 'cube':
      return [{ mesh: CUBE, matrix }];
    case 'sphere': {
      const { center, radius } = shape;
      const ball = fromAxes([radius, 0, 0], [0, radius, 0], [0, 0, radius], center);
      return [{ kind: 'Sphere', matrix: multiply(matrix, ball) }];
    }
    case 'disk':
      return [disk(multiply(matrix, scaling([shape.radius, 1, shape.radius])))];
    case 'cylinder':
      return cylinder(shape, matrix);
  }
}
