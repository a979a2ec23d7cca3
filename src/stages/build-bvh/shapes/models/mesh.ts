import { multiply, translation } from '../../../../domain/matrix.js';
import type { ShapeModel } from '../primitive.js';

export const placeMesh: ShapeModel<'mesh'> = ({ file = '' }, matrix, { meshes }) => {
  const mesh = meshes.get(file);
  if (mesh === undefined) throw new Error(`the mesh "${file}" has not been loaded`);
  return [{ mesh, matrix: mesh.origin ? multiply(matrix, translation(mesh.origin)) : matrix }];
};
