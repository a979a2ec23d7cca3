import { Records, Slice } from '../memory/arrays';

/** One of the intervals that share the area under |filter| equally. */
@unmanaged
export class FilterBin {
  start: f32;
  width: f32;
  /** Negative in a negative lobe; the mean over all bins is 1. */
  weight: f32;
}

@unmanaged
export class PixelFilter {
  bins: Records<FilterBin>;
  binCount: f32;
  /** For splats: the filter's values at even steps from 0 to `radius`, scaled so that its integral is 1. */
  profile: Slice<f32>;
  profileCount: i32;
  /** At least half a pixel, since a splat never falls on a pixel's very centre. */
  radius: f32;
}
