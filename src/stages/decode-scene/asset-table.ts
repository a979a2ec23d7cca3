import { once } from '../../domain/once.js';

/**
 * Assets under keys that are numbered in order of first use. A checkpoint's fingerprint covers the keys, so they
 * must say nothing of where the files lie.
 */
export class AssetTable<T extends object> {
  readonly byKey = new Map<string, T>();
  private readonly keys = new Map<T, string>();

  constructor(private readonly kind: string) {}

  keyOf(asset: T): string {
    const key = once(this.keys, asset, () => `${this.kind}-${this.keys.size}`);
    this.byKey.set(key, asset);
    return key;
  }
}
