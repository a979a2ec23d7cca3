import { secondsSince } from '../../runtime/clock.js';

/** Runs a chore between rounds only as often as keeps it under a share of the time. */
export class Budget {
  private spent = 0;
  private lastCost: number;

  /** `guess` stands in for the chore's cost, in seconds, until it has run once. */
  constructor(
    private readonly share: number,
    guess: number,
  ) {
    this.lastCost = guess;
  }

  async spend(secondsSoFar: number, chore: () => Promise<void>): Promise<void> {
    if (this.spent + this.lastCost > this.share * secondsSoFar) return;
    const start = performance.now();
    await chore();
    this.lastCost = secondsSince(start);
    this.spent += this.lastCost;
  }
}
