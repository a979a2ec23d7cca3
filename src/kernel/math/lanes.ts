// Operations on each of four lanes. A comparison gives a mask: all bits set in the lanes where it holds.

export function absLanes(v: v128): v128 {
  return f32x4.abs(v);
}

export function floorLanes(v: v128): v128 {
  return f32x4.floor(v);
}

export function sqrtLanes(v: v128): v128 {
  return f32x4.sqrt(v);
}

export function greaterThan(a: v128, b: v128): v128 {
  return f32x4.gt(a, b);
}

export function lessThan(a: v128, b: v128): v128 {
  return f32x4.lt(a, b);
}

export function greaterOrEqual(a: v128, b: v128): v128 {
  return f32x4.ge(a, b);
}

export function lessOrEqual(a: v128, b: v128): v128 {
  return f32x4.le(a, b);
}

export function equalTo(a: v128, b: v128): v128 {
  return f32x4.eq(a, b);
}

export function selectLanes(ifSet: v128, ifClear: v128, mask: v128): v128 {
  return v128.bitselect(ifSet, ifClear, mask);
}

export function andLanes(a: v128, b: v128): v128 {
  return v128.and(a, b);
}

export function orLanes(a: v128, b: v128): v128 {
  return v128.or(a, b);
}
