// What clients and workers agree on: the names in Redis, and the small messages. Arrays travel apart, as payloads.
import { createRequire } from 'node:module';
import { isLeft } from 'fp-ts/lib/Either.js';
import { type Decoded, optional, required } from '../../../domain/codec/codec.js';
import { checked, record, variants } from '../../../domain/codec/composites.js';
import { count, text } from '../../../domain/codec/leaves.js';
import { KERNEL_VERSION } from '../../../runtime/layout.generated.js';
import type { FarmAddress } from '../address.js';

const release: string = createRequire(import.meta.url)('../../../../package.json').version;

/** The kernel and the code that packs its scenes decide the bits between them, so both must match. */
export const VERSION = `${release}+${KERNEL_VERSION}`;

export const PREFIX = 'lumenflow';
/** One queue a version, so that a farm can be updated machine by machine and no worker takes what it must refuse. */
export const QUEUE = `jobs-${VERSION}`;

/** A render's keys last this long after its client was last heard of. */
export const KEY_SECONDS = 300;
export const HEARTBEAT_MS = 1000;

export const keyOf = (render: string, kind: 'blob' | 'units' | 'deltas', name: string): string =>
  `${PREFIX}:render:${render}:${kind}:${name}`;

/** Channels ignore the database's number, so their names hold it. */
export const channelOf = ({ options }: FarmAddress, listeners: 'clients' | 'workers'): string =>
  `${PREFIX}:${options.db}:${listeners}`;

const matching = (pattern: RegExp, what: string) =>
  checked(text, (value) => (pattern.test(value) ? undefined : ['text', `expected ${what}`]));

export const hash = matching(/^[\da-f]{64}$/, 'a SHA-256 hash');
const id = matching(/^[\w-]{1,64}$/, 'an identifier');

export const farmJob = record('The data of a BullMQ job: some units of one batch.', {
  version: required(text, 'The client’s.'),
  render: required(id, 'Whose keys hold the rest.'),
  batch: required(id, 'Jobs of one batch may run side by side, and are stopped together.'),
  world: required(hash, 'The scene, and the hashes of its assets.'),
  job: required(hash, 'The picture’s settings.'),
  shared: optional(hash, 'What all the batch’s units read.'),
});

export type FarmJob = Decoded<typeof farmJob>;

/** What a worker returns. `missing` says that Redis no longer had something that the job names. */
export interface Outcome {
  readonly status: 'done' | 'stopped' | 'missing';
  readonly worker: string;
}

const notice = variants({
  hello: record('A client asks who is there.', { version: required(text, 'Its own.') }),
  stop: record('A client wants no more of a batch.', { batch: required(id, 'Which.') }),
  here: record('A worker’s heartbeat, and its answer to hello.', {
    worker: required(text, 'Its name.'),
    version: required(text, 'Its own.'),
    threads: required(count, 'How many units it runs at once.'),
  }),
  gone: record('A worker leaves.', { worker: required(text, 'Its name.') }),
});

export type Notice = Decoded<typeof notice>;

/** Undefined for what another release, or another program, has published. */
export function readNotice(message: string): Notice | undefined {
  try {
    const result = notice.decode(JSON.parse(message));
    return isLeft(result) ? undefined : result.right;
  } catch {
    return undefined;
  }
}
