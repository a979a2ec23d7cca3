// The functions of an analytic shape. They work on the unit shape, in whose space `local` is a point; the `Quadric`'s
// affine transform places it. Rays meet it in double precision, which keeps a far camera from drawing rings on it and a
// vast one from shadowing itself.
import { Vec3 } from '../math/vector';
import { Quadric } from '../records/quadric';
import { Surface } from '../records/surface';

/** The least t above 0 at which (x, y, z) + t·(dx, dy, dz) is on the shape. Infinity or NaN if there is none. */
export declare function intersectModel(quadric: Quadric, x: f64, y: f64, z: f64, dx: f64, dy: f64, dz: f64): f64;

/** The outward unit normal. */
export declare function modelNormal(quadric: Quadric, local: Vec3): Vec3;

/** The derivative of `modelNormal` along the tangent `step`. */
export declare function modelNormalChange(quadric: Quadric, local: Vec3, step: Vec3): Vec3;

/** Sets the surface's u and v, and its `dpdu` and `dpdv` as placed. The unit square must cover the shape once. */
export declare function mapModel(quadric: Quadric, local: Vec3, surface: Surface): void;

/** The inverse of `mapModel`. */
export declare function modelAtUv(quadric: Quadric, u: f32, v: f32): Vec3;

/** A point that is uniform by area. */
export declare function sampleModel(quadric: Quadric, u: f32, v: f32): Vec3;
