import type { ShapeModel } from '../primitive.js';

export const QUAD = Uint32Array.of(0, 1, 2, 0, 2, 3);

export const placeQuad: ShapeModel<'quad'> = ({ corners, uvs }, matrix) => [
  { mesh: { positions: Float64Array.from(corners.flat()), indices: QUAD, uvs: Float32Array.from(uvs.flat()) }, matrix },
];
