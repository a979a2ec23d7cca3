import type { LoadedScene, Mesh } from '../../../domain/assets.js';
import type { Matrix } from '../../../domain/matrix.js';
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

/**
 * What the host must know of one of the kernel's analytic shapes, before its transform. It is a surface of revolution
 * about Y, and lies within a radius of 1.
 */
export interface UnitShape {
  /** Its `QuadricKind`. */
  readonly kind: number;
  readonly area: number;
  /** How far it reaches from y = 0; undefined for the sphere. */
  readonly halfHeight?: number;
  /** Whether all of it lies at that radius, so that nothing is near its axis. */
  readonly isHollow: boolean;
  /** Its unit normals, by their parts away from the axis and along it, each with the relative area that has it. */
  readonly normals: readonly (readonly [radial: number, axial: number, weight: number])[];
  /** In proportion to the area under the row v of its texture coordinates. */
  rowWeight(v: number): number;
}

export interface PlacedQuadric {
  readonly unit: UnitShape;
  readonly matrix: Matrix;
}

export type Primitive = PlacedTriangles | PlacedQuadric;

/** The host's half of a shape: the meshes and quadrics that it comes down to. `matrix` includes its own transform. */
export type ShapeModel<Type extends Solid['type']> = (
  shape: Extract<Solid, { type: Type }>,
  matrix: Matrix,
  loaded: LoadedScene,
) => Primitive[];
