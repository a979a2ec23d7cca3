// The JSON header of a checkpoint, which says what was rendered and which arrays follow.
import { channelsOf, namesIn } from '../../domain/channels.js';
import { type AnyCodec, type Decoded, optional, required } from '../../domain/codec/codec.js';
import { checked, dictionary, list, record } from '../../domain/codec/composites.js';
import { decodeOrThrow } from '../../domain/codec/decode.js';
import { count, flag, nonNegative, oneOf, text, wholeIn } from '../../domain/codec/leaves.js';
import { fieldOf } from '../../domain/codec/walk.js';
import { jobCodec } from '../../domain/job-codec.js';
import { exposureScale, toneCurve } from '../../domain/scene/post.js';
import { tilesOf } from '../../domain/tiles.js';

export const byteLength = wholeIn(0, Number.MAX_SAFE_INTEGER);
const binType = oneOf('int32', 'float64');

/** The fields that all versions have. */
export const COMMON_FIELDS = {
  kernelVersion: required(text, 'Of the release that wrote it.'),
  fingerprint: required(dictionary(text), 'A digest of each thing that decides the picture.'),
  tonemap: required(toneCurve, 'The scene’s, for `post` and `merge`.'),
  exposure: optional(exposureScale, 'Likewise.'),
  rounds: required(wholeIn(0), 'Finished rounds.'),
  passes: required(wholeIn(0), 'Finished passes.'),
  counters: required(dictionary(nonNegative), 'Totals over all passes.'),
  memory: required(dictionary(byteLength), 'The length of each of the integrator’s own arrays.'),
};

export const headerCodec = checked(
  record('', {
    ...COMMON_FIELDS,
    digestVersion: required(count, 'How the fingerprint was computed.'),
    job: required(jobCodec, 'The picture’s settings, from which the length of each channel follows.'),
    tiles: required(list(dictionary(binType)), 'For each tile, the type of the bins of each of its channels.'),
    splats: optional(binType, 'The type of their bins, if there are any.'),
    surfaces: optional(flag, 'Whether the job’s layers of the first surface have been found.'),
    allocation: optional(wholeIn(0), 'The pass of the latest survey, if there has been one.'),
    isEven: optional(flag, 'Whether that survey found that no pixel is to split.'),
    snapshots: optional(list(count), 'The passes of each earlier picture that is kept to estimate the noise.'),
  }),
  ({ job, tiles }) => {
    const tileCount = tilesOf(job.film).length;
    if (tiles.length > tileCount) return ['tiles', `has ${tiles.length} entries, but the film has ${tileCount} tiles`];
    // A tile has no features if it took its last sample before they were first asked for.
    const sets = [channelsOf(job), channelsOf({ ...job, features: false }), {}].map(namesIn);
    const isSet = (names: string[]): boolean => sets.some((set) => set.toSorted().join() === names.toSorted().join());
    const index = tiles.findIndex((tile) => !isSet(Object.keys(tile)));
    return index < 0 ? undefined : ['tiles', `entry ${index} should have the channels ${sets[0].join(', ')}`];
  },
);

export type Header = Decoded<typeof headerCodec>;

export const versionCodec = record('', { version: required(count, 'Of the file’s format.') });

export function decodeHeader<C extends AnyCodec>(codec: C, json: unknown, file: string): Decoded<C> {
  return decodeOrThrow(codec, json, { placeOf: (path) => ({ file, field: fieldOf(['header', ...path]) }) });
}
