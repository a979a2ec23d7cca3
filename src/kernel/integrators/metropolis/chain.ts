// What a Markov chain keeps between passes. It holds no addresses, since checkpoints store it.

export const enum ChainStatus {
  /** No path that carries light has been found for it yet. */
  Unseeded,
  /** It is at its seed. */
  Seeded,
  /** Its sample follows the header. */
  Running,
}

/** The header of a chain's state. The host's `totalsOf` reads the first three fields by their places. */
@unmanaged
export class Chain {
  /** The target function summed over the independent samples that it has taken, and their number. */
  targetSum: f64;
  sampleCount: f64;
  /** Its steps so far, each of which has splatted one unit of the target function. */
  steps: f64;
  status: ChainStatus;
  /**
   * The seed's place among the replayable samples. Start-up draws from stream 0, and an unseeded chain from its own.
   */
  seedStream: u32;
  seedIndex: u32;
  /** These align the sample. */
  padding: u32;
  morePadding: f64;

  sample(): usize {
    return changetype<usize>(this) + offsetof<Chain>();
  }

  addIndependentSample(target: f64): void {
    this.targetSum += target;
    this.sampleCount += 1;
  }
}
