import { setTimeout as sleep } from 'node:timers/promises';
import type { IRedisClient } from 'bullmq';
import { Redis } from 'ioredis';
import { messageOf, RenderError } from '../../../domain/errors.js';
import type { FarmAddress } from '../address.js';
import { channelOf, KEY_SECONDS, type Notice, PREFIX, readNotice } from './protocol.js';

const CONNECT_SECONDS = 5;
const CONNECT_STEP_MS = 100;
const RECONNECT_MS = 500;
/** Returned from `reconnectOnError`, this has ioredis reconnect and send the command again. */
const RECONNECT_AND_RESEND = 2 as const;
/** Redis takes no value above 512 MiB, and serves nobody else while it copies one. */
const CHUNK_BYTES = 16 << 20;

/** Commands wait for a lost connection to come back; how long that may take is up to the caller. */
export const optionsOf = ({ options }: FarmAddress) => ({
  ...options,
  maxRetriesPerRequest: null,
  retryStrategy: () => RECONNECT_MS,
  disconnectTimeout: 0,
  // The check asks for INFO, which a user may be denied. A Redis that is still loading says so to any command.
  enableReadyCheck: false,
  reconnectOnError: ({ message }: Error) => message.startsWith('LOADING') && RECONNECT_AND_RESEND,
});

/** BullMQ's check of the version asks for INFO too, and prints its advice past any logger. */
export const QUEUE_OPTIONS = { prefix: PREFIX, skipVersionCheck: true } as const;

/** Redis has refused a command to this user, which no retry will change. */
export const isDenied = (error: unknown): boolean => /\bNOPERM\b/.test(messageOf(error));

/** A connection that keeps trying. Its errors show in its `status`. */
export const openRedis = (address: FarmAddress): Redis => new Redis(optionsOf(address)).on('error', () => {});

/** For shutting down, which must neither hang on an unreachable Redis nor fail with it. */
export async function withTimeout(seconds: number, work: Promise<unknown>): Promise<void> {
  const timer = new AbortController();
  await Promise.race([work, sleep(1000 * seconds, undefined, { signal: timer.signal })]).catch(() => {});
  timer.abort();
}

function adviceFor(cause: string): string {
  if (/certificate/.test(cause)) return 'name the authority that signed it in NODE_EXTRA_CA_CERTS';
  return /NOAUTH|WRONGPASS/.test(cause)
    ? 'give the password in the URL or in LUMENFLOW_FARM_PASSWORD'
    : 'is Redis running there, and does it expect TLS (rediss://)?';
}

/**
 * BullMQ reopens a blocking connection that has timed out, even if it was closed in the meantime, and that would
 * keep the process alive.
 */
export function keepClosed(opening: Promise<IRedisClient> | undefined, isClosed: () => boolean): void {
  const watch = (client?: IRedisClient): void => {
    client?.on('error', () => {});
    client?.on('connecting', () => isClosed() && client.disconnect());
  };
  opening?.then(watch, () => {});
}

/** What kept a new connection from working, if anything did. */
async function faultOf(redis: Redis): Promise<string | undefined> {
  const settled = new Promise<string | undefined>((resolve) => {
    // Only the message is kept: the error itself lists the command's arguments, the password among them.
    redis.once('ready', () => resolve(undefined)).once('error', (error) => resolve(messageOf(error) || error.name));
  });
  // In many short waits, so that a time when this thread was busy counts for little.
  for (let waited = 0; waited < 1000 * CONNECT_SECONDS; waited += CONNECT_STEP_MS) {
    const found = await Promise.race([settled, sleep(CONNECT_STEP_MS, null)]);
    if (found !== null) return found;
  }
  return `no answer in ${CONNECT_SECONDS} s`;
}

/** A connection that has worked once. */
export async function connect(address: FarmAddress): Promise<Redis> {
  const redis = openRedis(address);
  const cause = await faultOf(redis);
  if (cause === undefined) return redis;
  redis.disconnect();
  throw new RenderError(`cannot reach the farm at ${address.shown}: ${cause}; ${adviceFor(cause)}`);
}

/** A connection of its own, which receives the notices for one side of the farm. */
export async function listen(
  address: FarmAddress,
  side: 'clients' | 'workers',
  onNotice: (notice: Notice) => void,
): Promise<Redis> {
  const redis = await connect(address);
  redis.on('message', (_, message: string) => {
    const notice = readNotice(message);
    if (notice) onNotice(notice);
  });
  await redis.subscribe(channelOf(address, side)).catch((cause) => {
    redis.disconnect();
    throw new RenderError(`cannot listen to the farm at ${address.shown}: ${messageOf(cause)}`);
  });
  return redis;
}

/** Notices are not queued: one that cannot be sent now is of no use later. */
export async function announce(redis: Redis, address: FarmAddress, notice: Notice): Promise<void> {
  const side = notice.type === 'hello' || notice.type === 'stop' ? 'workers' : 'clients';
  if (redis.status === 'ready') await redis.publish(channelOf(address, side), JSON.stringify(notice)).catch(() => {});
}

/** Numbered chunks in a hash, so that a command that is sent again after a reconnection changes nothing. */
export async function putBytes(redis: Redis, key: string, bytes: Buffer): Promise<void> {
  const chunks = Math.ceil(bytes.length / CHUNK_BYTES);
  const written: Promise<unknown>[] = [];
  for (let chunk = 0; chunk < chunks; chunk++) {
    const piece = bytes.subarray(chunk * CHUNK_BYTES, (chunk + 1) * CHUNK_BYTES);
    written.push(redis.hset(key, 'chunks', chunks, chunk, piece), redis.expire(key, KEY_SECONDS));
  }
  await Promise.all(written);
}

/** Undefined if any of it is missing. */
export async function getBytes(redis: Redis, key: string): Promise<Buffer | undefined> {
  const [count, first] = await redis.hmgetBuffer(key, 'chunks', '0');
  if (!count || !first) return undefined;
  const pieces = [first];
  while (pieces.length < Number(count.toString())) {
    const piece = await redis.hgetBuffer(key, String(pieces.length));
    if (!piece) return undefined;
    pieces.push(piece);
  }
  return pieces.length === 1 ? first : Buffer.concat(pieces);
}

/** A snapshot that Redis has restarted from may hold only some of the chunks. */
export async function hasBytes(redis: Redis, key: string): Promise<boolean> {
  const [chunks, fields] = await Promise.all([redis.hget(key, 'chunks'), redis.hlen(key)]);
  return chunks !== null && fields > Number(chunks);
}
