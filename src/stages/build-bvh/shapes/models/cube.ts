import type { ShapeModel, Triangles } from '../primitive.js';
import { QUAD } from './quad.js';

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

export const placeCube: ShapeModel<'cube'> = (_, matrix) => [{ mesh: CUBE, matrix }];
