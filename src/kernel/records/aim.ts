import { Records, Slice } from '../memory/arrays';

@unmanaged
export class Target {
  /** Its fourth lane is the radius. */
  sphere: v128;
}

@unmanaged
export class Aim {
  count: i32;
  targets: Records<Target>;
  /** That a walk is aimed at each. */
  chances: Slice<f32>;
  /** Their sum, which is well below 1. */
  chance: f32;
}
