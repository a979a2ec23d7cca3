import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import type { LoadedScene } from '../../domain/assets.js';
import { tidy } from '../../domain/codec/tidy.js';
import { scene as sceneCodec } from '../../domain/scene/scene.js';
import type { Job } from '../../domain/work.js';
import { scheduleOf } from '../../integrators/table.js';
import type { World } from '../../stages/build-bvh/build-bvh.js';
import { placeView } from '../../stages/build-bvh/space/place-view.js';

/** A digest of each thing that decides a render's bits, by the name that a refusal gives it. */
export type Fingerprint = Readonly<Record<string, string>>;

/**
 * Stored with each fingerprint. A change to what is hashed, or to how, raises it, so that an older checkpoint is never
 * taken for that of another scene.
 */
export const DIGEST_VERSION = 1;

/** The arrays that have been hashed, such as for an earlier frame. They must not change while it is in use. */
export type ArrayDigests = WeakMap<ArrayBufferView, string>;

function digestArray(array: ArrayBufferView, known?: ArrayDigests): string {
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  const found = known?.get(array) ?? createHash('sha256').update(bytes).digest('hex');
  known?.set(array, found);
  return found;
}

/** About 10 ms of hashing. */
const SLICE_BYTES = 1 << 22;

/** Hashes a scene's meshes, images and grids ahead of `fingerprintOf`, in slices, so that the thread stays responsive. */
export async function digestAssets(
  { meshes, bitmaps, grids }: LoadedScene,
  known: ArrayDigests,
  signal?: AbortSignal,
): Promise<void> {
  const fields = [...meshes.values(), ...bitmaps.values(), ...grids.values()].flatMap((asset) => Object.values(asset));
  let sincePause = 0;
  for (const array of fields) {
    if (!ArrayBuffer.isView(array) || known.has(array)) continue;
    const hash = createHash('sha256');
    for (let at = 0; at < array.byteLength; at += SLICE_BYTES) {
      const length = Math.min(SLICE_BYTES, array.byteLength - at);
      hash.update(new Uint8Array(array.buffer, array.byteOffset + at, length));
      sincePause += length;
      if (sincePause < SLICE_BYTES) continue;
      sincePause = 0;
      await setImmediate();
      signal?.throwIfAborted();
    }
    known.set(array, hash.digest('hex'));
  }
}

/** Keys are sorted, so that the order in which a file names its materials does not matter. */
export function digest(value: unknown, known?: ArrayDigests): string {
  const text = JSON.stringify(value, (_, part: unknown) => {
    if (ArrayBuffer.isView(part)) return digestArray(part, known);
    if (typeof part !== 'object' || part === null || Array.isArray(part)) return part;
    return Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return createHash('sha256')
    .update(text ?? '')
    .digest('hex')
    .slice(0, 32);
}

/** Stop rules, layers and outputs are no part of it. Nor are defaults, so a field that a later release adds changes nothing. */
export function fingerprintOf(
  { scene, meshes, bitmaps, grids }: LoadedScene,
  job: Job,
  known?: ArrayDigests,
): Fingerprint {
  const settings = {
    camera: job.camera,
    film: { ...job.film, aovs: [] },
    sampler: { ...job.sampler, seed: 0 },
    integrator: job.integrator,
  };
  const written = tidy(sceneCodec, { ...scene, ...settings }) as Readonly<Record<string, unknown>>;
  const digestOf = (...keys: string[]): string => digest(keys.map((key) => written[key]));
  return {
    'its meshes': digest([...meshes], known),
    'its textures': digest([[...bitmaps], [...grids]], known),
    'its shapes, materials or media': digestOf('shapes', 'prototypes', 'materials', 'media', 'softenTerminator'),
    'its lights': digestOf('lights', 'background'),
    'the camera': digestOf('camera'),
    'the film': digestOf('film'),
    'the sampler': digestOf('sampler'),
    'the integrator': digestOf('integrator'),
    [SEED]: String(job.sampler.seed),
  };
}

export const SEED = 'the seed';

const PRECISION = 'its precision, as another version of Lumenflow chose another origin or unit for this view';

/** The kernel's space, if it is focused and that bears on the sums or on what the integrator remembers. */
export function precisionOf({ bounds }: World, job: Job): Fingerprint {
  const { space, needsFocus } = placeView(bounds, job.camera, job.film);
  const matters = needsFocus || (space.subjectRadius !== undefined && scheduleOf(job).remember !== undefined);
  return matters ? { [PRECISION]: digest(space) } : {};
}

/** The precision follows from the scene and the camera, so it is named only if they are the same. */
export function differences(a: Fingerprint, b: Fingerprint): string[] {
  const changed = Object.keys(a).filter((name) => name !== PRECISION && a[name] !== b[name]);
  const isSameView = changed.every((name) => name === SEED);
  return isSameView && a[PRECISION] !== b[PRECISION] ? [...changed, PRECISION] : changed;
}
