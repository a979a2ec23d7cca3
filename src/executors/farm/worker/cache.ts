export interface Bounds<T> {
  readonly entries?: number;
  readonly bytes?: number;
  sizeOf?(value: T): number;
  onDrop?(value: T): void;
}

/** Keeps what was used most recently, within bounds. The newest entry stays whatever its size: it is in use. */
export class Cache<T> {
  /** Oldest first. */
  private readonly entries = new Map<string, { readonly made: Promise<T>; value?: T }>();

  constructor(private readonly bounds: Bounds<T>) {}

  /** Those who ask at the same time share one call of `make`. A failure is not kept. */
  async get(key: string, make: () => Promise<T>): Promise<T> {
    const known = this.entries.get(key);
    const entry = known ?? { made: make() };
    this.entries.delete(key);
    this.entries.set(key, entry);
    try {
      entry.value = await entry.made;
    } catch (error) {
      if (this.entries.get(key) === entry) this.entries.delete(key);
      throw error;
    }
    if (!known) this.trim(key);
    return entry.value;
  }

  drop(key: string): void {
    const value = this.entries.get(key)?.value;
    this.entries.delete(key);
    if (value !== undefined) this.bounds.onDrop?.(value);
  }

  private trim(newest: string): void {
    const { entries = Infinity, bytes = Infinity, sizeOf = () => 0 } = this.bounds;
    let total = 0;
    for (const { value } of this.entries.values()) if (value !== undefined) total += sizeOf(value);
    for (const [key, { value }] of this.entries) {
      if (total <= bytes && this.entries.size <= entries) return;
      if (key === newest || value === undefined) continue;
      total -= sizeOf(value);
      this.drop(key);
    }
  }
}
