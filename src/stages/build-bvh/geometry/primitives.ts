import type { LoadedScene } from '../../../domain/assets.js';
import { column, determinant, length, type Matrix } from '../../../domain/matrix.js';
import { MODELS } from '../shapes/models.generated.js';
import type { Primitive, ShapeModel, Solid } from '../shapes/primitive.js';

const SHAPES: { readonly [Type in Solid['type']]: ShapeModel<Type> } = MODELS;

/** `matrix` already includes the shape's own transform. */
export const primitivesOf = (loaded: LoadedScene, shape: Solid, matrix: Matrix): Primitive[] =>
  (SHAPES[shape.type] as ShapeModel<Solid['type']>)(shape, matrix, loaded);

/** Whether a transform leaves some volume, so that rays can be carried through its inverse. */
export function keepsVolume(matrix: Matrix): boolean {
  const edges = length(column(matrix, 0)) * length(column(matrix, 1)) * length(column(matrix, 2));
  return Math.abs(determinant(matrix)) > 1e-12 * edges;
}
