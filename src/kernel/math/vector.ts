/** A point, a direction or a normal: x, y and z in the first three lanes. The fourth lane is ignored. */
export type Vec3 = v128;

/** Linear RGB, likewise. */
export type Spectrum = v128;

export function vec3(x: f32, y: f32, z: f32): Vec3 {
  return f32x4.replace_lane(f32x4.replace_lane(f32x4.splat(x), 1, y), 2, z);
}

export function broadcast(value: f32): v128 {
  return f32x4.splat(value);
}

export function xOf(v: v128): f32 {
  return f32x4.extract_lane(v, 0);
}

export function yOf(v: v128): f32 {
  return f32x4.extract_lane(v, 1);
}

export function zOf(v: v128): f32 {
  return f32x4.extract_lane(v, 2);
}

export function wOf(v: v128): f32 {
  return f32x4.extract_lane(v, 3);
}

export function component(v: v128, axis: i32): f32 {
  return axis === 0 ? xOf(v) : axis === 1 ? yOf(v) : zOf(v);
}

export function broadcastX(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 0, 0, 0, 0);
}

export function broadcastY(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 1, 1, 1, 1);
}

export function broadcastZ(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 2, 2, 2, 2);
}

export function plus(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function minus(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function times(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function over(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

export function scale(v: v128, factor: f32): v128 {
  return f32x4.mul(v, f32x4.splat(factor));
}

export function negate(v: v128): v128 {
  return f32x4.neg(v);
}

/** a + b·factor. */
export function plusScaled(a: v128, b: v128, factor: f32): v128 {
  return plus(a, scale(b, factor));
}

export function mix(a: v128, b: v128, share: f32): v128 {
  return plusScaled(a, minus(b, a), share);
}

/** Lane by lane; `a` where `b` is NaN. */
export function minLanes(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

/** Lane by lane; `a` where `b` is NaN. */
export function maxLanes(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function sum(v: v128): f32 {
  return xOf(v) + yOf(v) + zOf(v);
}

export function average(v: v128): f32 {
  return sum(v) * (1.0 / 3.0);
}

export function maxComponent(v: v128): f32 {
  return xOf(maxLanes(maxLanes(v, broadcastY(v)), broadcastZ(v)));
}

export function minComponent(v: v128): f32 {
  return xOf(minLanes(minLanes(v, broadcastY(v)), broadcastZ(v)));
}

export function dot(a: Vec3, b: Vec3): f32 {
  return sum(times(a, b));
}

function rotateLanes(v: Vec3): Vec3 {
  return v128.shuffle<f32>(v, v, 1, 2, 0, 3);
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return rotateLanes(minus(times(a, rotateLanes(b)), times(rotateLanes(a), b)));
}

export function lengthSquared(v: Vec3): f32 {
  return dot(v, v);
}

export function length(v: Vec3): f32 {
  return sqrt<f32>(dot(v, v));
}

export function normalize(v: Vec3): Vec3 {
  return over(v, broadcast(length(v)));
}

/** `v` or its opposite, whichever is on the side of `reference`. */
export function facing(v: Vec3, reference: Vec3): Vec3 {
  return dot(v, reference) < 0 ? negate(v) : v;
}

/** The mirror direction; both it and `direction` point away from the surface. */
export function reflect(direction: Vec3, normal: Vec3): Vec3 {
  return minus(scale(normal, 2 * dot(direction, normal)), direction);
}

const FIRST_THREE_LANES = 0b111;

export function isBlack(v: Spectrum): bool {
  return (i32x4.bitmask(f32x4.ne(v, broadcast(0))) & FIRST_THREE_LANES) === 0;
}

export function isFiniteVector(v: v128): bool {
  return (i32x4.bitmask(f32x4.lt(f32x4.abs(v), broadcast(Infinity))) & FIRST_THREE_LANES) === FIRST_THREE_LANES;
}

/** Rec. 709. */
export function luminance(v: Spectrum): f32 {
  return dot(v, f32x4(0.2126, 0.7152, 0.0722, 0));
}
