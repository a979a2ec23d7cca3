import { unitCircle } from '../../src/kernel/math/elementary';
import { xOf, yOf } from '../../src/kernel/math/vector';

export { acos, atan2, exp, log, pow } from '../../src/kernel/math/elementary';

export function cosineOfTurns(turns: f32): f32 {
  return xOf(unitCircle(turns));
}

export function sineOfTurns(turns: f32): f32 {
  return yOf(unitCircle(turns));
}
