// Every random number is a function of (seed, stream, sample index, dimension) and of nothing else. So any sample can
// be replayed, on any thread. A stream is a pixel, a light path or a chain; a dimension is four numbers.
import { Slice } from '../memory/arrays';

export const enum SamplerKind {
  Sobol,
  Stratified,
  Independent,
  /** A Markov chain's state: see primary.ts. */
  Primary,
}

@unmanaged
export class Sampler {
  /** For `Sobol`: the digital shift of the next draw. It is made one draw ahead, so that no draw waits for the hash. */
  shift: v128;
  kind: i32;
  seed: u32;
  /** For `Stratified`: cells along each side. */
  strata: u32;
  /** For `Sobol`: see `sobolPoint`. */
  sobolTable: Slice<v128>;
  /** For `Sobol`: for each rank in a block of pixels, a shift for each of the table's draws. See blue-noise.ts. */
  rankShifts: Slice<v128>;
  /** For `Sobol`: the shifts of the stream's first draws, if they were made once for many samples. `shift` is then unused. */
  shifts: Slice<v128> | null;
  /** The seed and the stream, hashed. */
  key: u32;
  index: u32;
  /** For `Sobol`: the index, shuffled for this stream. */
  place: u32;
  dimension: u32;
  /** The wavelength of walks that are to be joined to those of other samplers; 0 if each sample has its own. */
  sharedWavelength: f32;
}
