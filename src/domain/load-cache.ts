import { once } from './once.js';

/** What one load of a scene leaves for the next, such as the next frame's. It holds only what the last load used. */
export class LoadCache {
  private earlier = new Map<unknown, unknown>();
  private used = new Map<unknown, unknown>();
  private loads = 0;

  /** `versionOf` gives what changes when a file does. */
  constructor(private readonly versionOf: (path: string) => string = () => '') {}

  /** Objects are told apart by identity and strings by value. */
  once<T>(key: object | string, make: () => T): T {
    return once(this.used, key, () => (this.earlier.has(key) ? this.earlier.get(key) : make())) as T;
  }

  /** What is made of a file, in the way that `how` names, for as long as the file stays the same. */
  ofFile<T>(path: string, how: string, make: () => T): T {
    return this.once(JSON.stringify([path, this.versionOf(path), how]), make);
  }

  get isFirstLoad(): boolean {
    return this.loads <= 1;
  }

  startLoad(): void {
    this.loads++;
    this.earlier = this.used;
    this.used = new Map();
  }
}
