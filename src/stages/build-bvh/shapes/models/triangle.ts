import type { ShapeModel } from '../primitive.js';

const TRIANGLE = Uint32Array.of(0, 1, 2);

export const placeTriangle: ShapeModel<'triangle'> = ({ corners, uvs }, matrix) => [
  {
    mesh: { positions: Float64Array.from(corners.flat()), indices: TRIANGLE, uvs: Float32Array.from(uvs.flat()) },
    matrix,
  },
];
