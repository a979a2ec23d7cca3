import { randomBytes } from 'node:crypto';
import type { Redis } from 'ioredis';
import { once } from '../../../domain/once.js';
import { KEY_SECONDS, keyOf } from '../wire/protocol.js';
import { hasBytes, putBytes } from '../wire/redis.js';
import { hashOf, pack } from '../wire/serialize.js';

/** A render's keys in Redis. Blobs are named by their content, and can be put back whenever Redis has lost them. */
export class BlobStore {
  readonly render = randomBytes(8).toString('hex');
  private readonly hashes = new WeakMap<object, string>();
  /** By hash: the value, which is packed anew when needed so that no asset is held twice. */
  private readonly blobs = new Map<string, { readonly value: object; sent: boolean }>();

  constructor(private readonly redis: Redis) {}

  /** The hash under which workers will find `value` after the next `upload`. It must not change from now on. */
  add(value: object): string {
    const hash = once(this.hashes, value, () => hashOf(pack(value)));
    if (!this.blobs.has(hash)) this.blobs.set(hash, { value, sent: false });
    return hash;
  }

  /** Sends what is new. With `verify`, also what Redis turns out not to have any more. */
  async upload(verify: boolean): Promise<void> {
    for (const [hash, blob] of this.blobs) {
      if (blob.sent && (!verify || (await hasBytes(this.redis, this.keyOf(hash))))) continue;
      await putBytes(this.redis, this.keyOf(hash), pack(blob.value));
      blob.sent = true;
    }
  }

  /** Removes all other blobs, such as an earlier frame's or an earlier pass's photons. */
  async keepOnly(hashes: ReadonlySet<string | undefined>): Promise<void> {
    const stale = [...this.blobs.keys()].filter((hash) => !hashes.has(hash));
    for (const hash of stale) this.blobs.delete(hash);
    if (stale.length > 0) await this.redis.unlink(stale.map((hash) => this.keyOf(hash)));
  }

  /** Puts off the expiry of the blobs, and of `others`. */
  async renew(others: readonly string[]): Promise<void> {
    const keys = [...[...this.blobs.keys()].map((hash) => this.keyOf(hash)), ...others];
    await Promise.all(keys.map((key) => this.redis.expire(key, KEY_SECONDS)));
  }

  private keyOf(hash: string): string {
    return keyOf(this.render, 'blob', hash);
  }
}
