import { ReadonlySlice, Records } from '../memory/arrays';

/** A sphere around shapes that make caustics, or around the subject of a focused world. */
@unmanaged
export class Target {
  /** Its fourth lane is the radius. */
  readonly sphere: v128;
}

/** Strategies that send a light path towards a target, mixed with the light's own sampling. */
@unmanaged
export class TargetMixture {
  readonly count: i32;
  readonly targets: Records<Target>;
  /** The probability of each target. */
  readonly pmf: ReadonlySlice<f32>;
  /** Their sum, which is well below 1. The rest goes to the light's own sampling. */
  readonly total: f32;
}
