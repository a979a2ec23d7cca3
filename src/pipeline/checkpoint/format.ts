// A checkpoint file: the magic line, the header's length (32 bits, little-endian), the header as JSON, the arrays, and
// the SHA-256 of all that. The arrays are each tile's sums (the bins of all its channels, then their levels), the
// splats' bins and levels, the layers of the first surface, the allocation of samples, the snapshots, and the
// integrator's memory.
import { createHash } from 'node:crypto';
import { type ChannelName, channelsOf, sumCount } from '../../domain/channels.js';
import { InputError, messageOf } from '../../domain/errors.js';
import type { Sums } from '../../domain/sums.js';
import { surfaceBytes } from '../../domain/surface-layers.js';
import { pixelCount, tilesOf } from '../../domain/tiles.js';
import { total } from '../../domain/total.js';
import type { Job, RenderState, Snapshot, TileSums } from '../../domain/work.js';
import { snapshotStride } from '../../stages/noise/snapshots.js';
import { splatPixelCount } from '../../stages/splat.js';
import { UNCHECKED, WHITTED_BALLS } from './corrections.js';
import { decodeHeader, type Header, headerCodec, versionCodec } from './header.js';
import { decodeOldHeader, migrateMemory, readOldFilm } from './version-1.js';

/** A change that older files would not survive raises it and adds a migration. */
const CHECKPOINT_VERSION = 2;

const MAGIC = Buffer.from('Lumenflow checkpoint\n');
const LENGTH_BYTES = 4;
const DIGEST_BYTES = 32;
/** Node reads, writes and hashes less than 2 GiB at once, and the splats of a large film are more. */
const PIECE_BYTES = 2 ** 30;
const BIN_ARRAYS = { int32: Int32Array, float64: Float64Array };

type BinType = keyof typeof BIN_ARRAYS;
type Take = (length: number) => Promise<ArrayBuffer>;

export interface Checkpoint extends Omit<Header, keyof RenderState> {
  readonly state: RenderState;
}

export const isCheckpoint = (bytes: Uint8Array): boolean => MAGIC.equals(bytes.subarray(0, MAGIC.length));

function* piecesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < byteLength; at += PIECE_BYTES) {
    yield new Uint8Array(buffer, byteOffset + at, Math.min(PIECE_BYTES, byteLength - at));
  }
}

const binTypeOf = ({ bins }: Sums): BinType => (bins instanceof Int32Array ? 'int32' : 'float64');

const mapValues = <A, B>(entries: Readonly<Record<string, A>>, change: (value: A) => B): Record<string, B> =>
  Object.fromEntries(Object.entries(entries).map(([name, value]) => [name, change(value)]));

function* arraysOf({ state, ...rest }: Checkpoint): Generator<ArrayBufferView> {
  const { passes, counters, tiles, splats, surfaces, allocation, snapshots, memory } = state;
  const header: Header = {
    ...rest,
    passes,
    counters,
    tiles: Array.from(tiles, (tile = {}) => mapValues(tile, binTypeOf)),
    splats: splats && binTypeOf(splats),
    surfaces: surfaces && true,
    allocation: allocation?.pass,
    isEven: allocation?.isEven,
    snapshots: snapshots?.map((each) => each.passes),
    memory: mapValues(memory, ({ length }) => length),
  };
  const json = Buffer.from(JSON.stringify({ version: CHECKPOINT_VERSION, ...header }));
  yield* [MAGIC, Uint32Array.of(json.length), json];
  for (const tile of tiles) {
    const channels = Object.values(tile ?? {});
    const arrays = [...channels.map(({ bins }) => bins), ...channels.map(({ levels }) => levels)];
    // One write for each tile is much quicker than one for each array.
    yield Buffer.concat(arrays.flatMap((array) => [...piecesOf(array)]));
  }
  if (splats) yield* [splats.bins, splats.levels];
  if (surfaces) yield surfaces;
  if (allocation) yield allocation.pixels;
  for (const { values } of snapshots ?? []) yield values;
  yield* Object.values(memory);
}

/** In pieces, so that the film is never copied whole. */
export function* encodeCheckpoint(checkpoint: Checkpoint): Generator<Uint8Array> {
  const hash = createHash('sha256');
  for (const array of arraysOf(checkpoint)) {
    for (const piece of piecesOf(array)) {
      hash.update(piece);
      yield piece;
    }
  }
  yield hash.digest();
}

/** Reads the bins of several `Sums`, and then their levels. */
async function readSums(shapes: readonly (readonly [count: number, type: BinType])[], take: Take): Promise<Sums[]> {
  const binBytes = total(shapes.map(([count, type]) => 2 * count * BIN_ARRAYS[type].BYTES_PER_ELEMENT));
  const buffer = await take(binBytes + total(shapes.map(([count]) => count)));
  let [binsAt, levelsAt] = [0, binBytes];
  return shapes.map(([count, type]) => {
    const bins = new BIN_ARRAYS[type](buffer, binsAt, 2 * count);
    const levels = new Uint8Array(buffer, levelsAt, count);
    binsAt += bins.byteLength;
    levelsAt += count;
    return { levels, bins };
  });
}

async function readSnapshots(job: Job, allPasses: readonly number[], take: Take): Promise<Snapshot[]> {
  const bytes = Float32Array.BYTES_PER_ELEMENT * snapshotStride(job) * pixelCount(job.film);
  const snapshots: Snapshot[] = [];
  for (const passes of allPasses) snapshots.push({ passes, values: new Float32Array(await take(bytes)) });
  return snapshots;
}

async function readFilm(
  { job, ...types }: Header,
  take: Take,
): Promise<Pick<RenderState, 'tiles' | 'splats' | 'surfaces' | 'allocation' | 'snapshots'>> {
  const rectangles = tilesOf(job.film);
  const channels = channelsOf(job);
  const tiles: (TileSums | undefined)[] = [];
  for (const [index, tile] of types.tiles.entries()) {
    const names = Object.keys(tile) as ChannelName[];
    const shapes = names.map((name) => [sumCount(channels, name, rectangles[index]), tile[name]] as const);
    const sums = await readSums(shapes, take);
    tiles.push(names.length > 0 ? Object.fromEntries(names.map((name, at) => [name, sums[at]])) : undefined);
  }
  const [splats] = types.splats ? await readSums([[3 * splatPixelCount(job), types.splats]], take) : [];
  const { allocation: pass, isEven } = types;
  return {
    tiles,
    splats,
    ...(types.surfaces && { surfaces: new Uint32Array(await take(surfaceBytes(job))) }),
    ...(pass !== undefined && {
      allocation: { pass, pixels: new Uint8Array(await take(pixelCount(job.film))), ...(isEven && { isEven }) },
    }),
    ...(types.snapshots && { snapshots: await readSnapshots(job, types.snapshots, take) }),
  };
}

/** A file that is read from start to end. */
export interface ByteSource {
  readonly size: number;
  /** Puts the next bytes into `bytes`. */
  fill(bytes: Uint8Array): Promise<void>;
}

/** Hashes what it reads, for the checksum at the end. */
class Reader {
  private readonly hash = createHash('sha256');
  private at = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly file: string,
  ) {}

  readonly take: Take = async (length) => {
    const { size } = this.source;
    if (this.at + length > size) throw this.damage(`it ends at byte ${size}, and should go on to ${this.at + length}`);
    this.at += length;
    const buffer = new ArrayBuffer(length);
    for (let at = 0; at < length; at += PIECE_BYTES) {
      const piece = new Uint8Array(buffer, at, Math.min(PIECE_BYTES, length - at));
      await this.source.fill(piece);
      this.hash.update(piece);
    }
    return buffer;
  };

  async json(): Promise<unknown> {
    const [length] = new Uint32Array(await this.take(LENGTH_BYTES));
    const bytes = await this.take(length);
    try {
      return JSON.parse(new TextDecoder().decode(bytes));
    } catch (cause) {
      throw this.damage(messageOf(cause), 'header');
    }
  }

  async finish(): Promise<void> {
    const checksum = this.hash.copy().digest();
    if (!checksum.equals(new Uint8Array(await this.take(DIGEST_BYTES)))) throw this.damage('its checksum is wrong');
    if (this.at < this.source.size) throw this.damage(`it should end at byte ${this.at}`);
  }

  private damage(cause: string, field?: string): InputError {
    return new InputError({ file: this.file, field, message: `the checkpoint is damaged: ${cause}` });
  }
}

/** Each array is read into its own place, so that the film is never held twice. */
export async function decodeCheckpoint(source: ByteSource, file: string): Promise<Checkpoint> {
  const reader = new Reader(source, file);
  if (!isCheckpoint(new Uint8Array(await reader.take(Math.min(source.size, MAGIC.length))))) {
    throw new InputError({ file, message: 'is not a Lumenflow checkpoint' });
  }
  const json = await reader.json();
  const { version } = decodeHeader(versionCodec, json, file);
  if (version > CHECKPOINT_VERSION) {
    const message = `the checkpoint is of version ${version}, newer than ${CHECKPOINT_VERSION}; update Lumenflow`;
    throw new InputError({ file, message });
  }
  const header = version === 1 ? decodeOldHeader(json, file) : decodeHeader(headerCodec, json, file);
  const film = await ('digestVersion' in header ? readFilm(header, reader.take) : readOldFilm(header, reader.take));
  const {
    passes,
    counters,
    tiles,
    splats,
    surfaces,
    allocation,
    isEven,
    snapshots,
    memory: lengths,
    ...rest
  } = { surfaces: false, allocation: 0, isEven: false, snapshots: [], ...header };
  const arrays: [string, Uint8Array][] = [];
  for (const [name, length] of Object.entries(lengths)) arrays.push([name, new Uint8Array(await reader.take(length))]);
  await reader.finish();
  const stored = Object.fromEntries(arrays);
  const memory = version === 1 ? migrateMemory(header.job, stored) : stored;
  const fingerprint = { ...(version > 1 && { [WHITTED_BALLS.key]: UNCHECKED }), ...rest.fingerprint };
  // Files of version 1 do not state the version of their digests.
  return { digestVersion: 1, ...rest, fingerprint, state: { passes, counters, ...film, memory } };
}
