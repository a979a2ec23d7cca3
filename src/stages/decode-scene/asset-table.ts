/**
 * Assets under keys that are numbered in order of first use. A checkpoint's fingerprint covers the keys, so they
 * must say nothing of where the files lie.
 */
export class AssetTable<T extends object> {
  readonly byKey = new Map<string, T>();
  private readonly keys = new Map<T, string>();

  constructor(private readonly kind: string) {}

  keyOf(asset: T): string {
    const key = this.keys.get(asset) ?? `${this.kind}-${this.keys.size}`;
    this.keys.set(asset, key);
    this.byKey.set(key, asset);
    return key;
  }
}

/** The value under `key`, which is made the first time that it is asked for. */
export function once<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as V;
}
