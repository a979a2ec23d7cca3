/** Longer delays overflow a timer, which then fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const secondsSince = (start: number): number => (performance.now() - start) / 1000;

/** Times one run. Its signal fires when the time is up or the caller's own signal does. */
export class Clock {
  private readonly start = performance.now();
  private readonly controller = new AbortController();
  private readonly abort = (): void => this.controller.abort();
  private timer: NodeJS.Timeout | undefined;
  readonly signal: AbortSignal = this.controller.signal;

  constructor(
    private readonly limit: number = Infinity,
    private readonly outer?: AbortSignal,
  ) {
    if (outer?.aborted) this.abort();
    outer?.addEventListener('abort', this.abort);
    if (limit < Infinity) this.wait();
  }

  seconds(): number {
    return secondsSince(this.start);
  }

  secondsLeft(): number {
    return this.limit - this.seconds();
  }

  stop(): void {
    clearTimeout(this.timer);
    this.outer?.removeEventListener('abort', this.abort);
  }

  private wait(): void {
    const left = 1000 * this.secondsLeft();
    if (left <= 0) this.abort();
    else this.timer = setTimeout(() => this.wait(), Math.min(left, LONGEST_TIMER_MS));
  }
}
