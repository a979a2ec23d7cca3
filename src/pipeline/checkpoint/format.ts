// A checkpoint file: the magic line, the header's length (32 bits, little-endian), the header as JSON, the arrays that
// it lists one after another, and the SHA-256 of all that.
import { createHash } from 'node:crypto';
import { decodeOrThrow } from '../../domain/codec/decode.js';
import { InputError } from '../../domain/errors.js';
import type { ToneCurve } from '../../domain/scene/post.js';
import { type Scene, scene as sceneCodec } from '../../domain/scene/scene.js';
import type { Counters, Job, RenderState } from '../../domain/work.js';
import type { Fingerprint } from './fingerprint.js';

/** A change that older files would not survive raises it and adds a migration. */
export const CHECKPOINT_VERSION = 1;

const MAGIC = Buffer.from('Lumenflow checkpoint\n');
const LENGTH_BYTES = 4;
const DIGEST_BYTES = 32;

export interface Checkpoint {
  readonly kernelVersion: string;
  readonly fingerprint: Fingerprint;
  readonly job: Job;
  readonly tonemap: ToneCurve;
  readonly exposure?: Scene['exposure'];
  readonly rounds: number;
  readonly state: RenderState;
}

/** The state, with each array replaced by its length in bytes. */
interface Header extends Omit<Checkpoint, 'state'> {
  readonly version: number;
  readonly passes: number;
  readonly counters: Counters;
  readonly tiles: readonly (readonly [pixels: number, guides: number])[];
  readonly splats: number;
  readonly memory: Readonly<Record<string, number>>;
}

export const isCheckpoint = (bytes: Uint8Array): boolean => MAGIC.equals(bytes.subarray(0, MAGIC.length));

const sizeOf = (array: ArrayBufferView | undefined): number => array?.byteLength ?? 0;

/** In pieces, so that the film is never copied whole. */
export function* encodeCheckpoint({ state, ...rest }: Checkpoint): Generator<Uint8Array> {
  const tiles = Array.from(state.tiles);
  const header: Header = {
    version: CHECKPOINT_VERSION,
    ...rest,
    passes: state.passes,
    counters: state.counters,
    tiles: tiles.map((tile) => [sizeOf(tile?.pixels), sizeOf(tile?.guides)]),
    splats: sizeOf(state.splats),
    memory: Object.fromEntries(Object.entries(state.memory).map(([name, bytes]) => [name, bytes.length])),
  };
  const json = Buffer.from(JSON.stringify(header));
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(json.length);
  const arrays = [
    ...tiles.flatMap((tile) => [tile?.pixels, tile?.guides]),
    state.splats,
    ...Object.values(state.memory),
  ];
  const hash = createHash('sha256');
  for (const array of [MAGIC, length, json, ...arrays]) {
    if (!array) continue;
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    hash.update(bytes);
    yield bytes;
  }
  yield hash.digest();
}

/** Settings that a later release has added get their defaults. */
function currentJob({ guides, ...settings }: Job): Job {
  const {
    camera = settings.camera,
    film,
    sampler,
    integrator,
  } = decodeOrThrow(sceneCodec, settings, { warn: () => {} });
  return { camera, film, sampler, integrator, guides };
}

export function decodeCheckpoint(bytes: Buffer, file: string): Checkpoint {
  if (!isCheckpoint(bytes)) throw new InputError({ file, message: 'is not a Lumenflow checkpoint' });
  const body = bytes.subarray(0, -DIGEST_BYTES);
  if (!createHash('sha256').update(body).digest().equals(bytes.subarray(-DIGEST_BYTES))) {
    throw new InputError({ file, message: 'the checkpoint is damaged or cut off: its checksum is wrong' });
  }
  let at = MAGIC.length + LENGTH_BYTES;
  const take = (length: number): Uint8Array => {
    if (!(length >= 0 && at + length <= body.length))
      throw new InputError({ file, message: 'the checkpoint is damaged' });
    at += length;
    return new Uint8Array(body.subarray(at - length, at));
  };
  const doubles = (length: number): Float64Array | undefined =>
    length > 0 ? new Float64Array(take(length).buffer) : undefined;

  const header: Header = JSON.parse(new TextDecoder().decode(take(body.readUInt32LE(MAGIC.length))));
  const { version, passes, counters, tiles, splats, memory, job, ...rest } = header;
  if (version > CHECKPOINT_VERSION) {
    throw new InputError({
      file,
      message: `the checkpoint is of version ${version}, newer than ${CHECKPOINT_VERSION}; update Lumenflow`,
    });
  }
  const state: RenderState = {
    passes,
    counters,
    tiles: tiles.map((sizes) => {
      const [pixels, guides] = sizes.map(doubles);
      return pixels && (guides ? { pixels, guides } : { pixels });
    }),
    splats: doubles(splats),
    memory: Object.fromEntries(Object.entries(memory).map(([name, length]) => [name, take(length)])),
  };
  return { ...rest, job: currentJob(job), state };
}
