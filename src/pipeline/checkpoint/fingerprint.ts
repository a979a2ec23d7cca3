import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { splitsPixels } from '../../domain/allocation.js';
import type { LoadedScene } from '../../domain/assets.js';
import { tidy } from '../../domain/codec/tidy.js';
import { type Scene, scene as sceneCodec } from '../../domain/scene/scene.js';
import { resolveAuto } from '../../domain/scene/switch-integrator.js';
import type { Job } from '../../domain/work.js';
import { scheduleOf } from '../../integrators/table.js';
import { arraysOf } from '../../runtime/shared-arrays.js';
import type { World } from '../../stages/build-bvh/build-bvh.js';
import { placeView } from '../../stages/build-bvh/space/place-view.js';
import { APPLIED, CHROMATICITIES, CORRECTIONS, correctionsOf } from './corrections.js';

/** A digest of each thing that decides a render's bits, by the name that a refusal gives it, and its corrections. */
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
  const arrays = [...meshes.values(), ...bitmaps.values(), ...grids.values()].flatMap(arraysOf);
  let sincePause = 0;
  for (const array of arrays) {
    if (known.has(array)) continue;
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
export function digest(value: unknown, known?: ArrayDigests, omits?: (key: string, part: unknown) => boolean): string {
  const text = JSON.stringify(value, (key, part: unknown) => {
    if (omits?.(key, part)) return undefined;
    if (ArrayBuffer.isView(part)) return digestArray(part, known);
    if (typeof part !== 'object' || part === null || Array.isArray(part)) return part;
    return Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return createHash('sha256')
    .update(text ?? '')
    .digest('hex')
    .slice(0, 32);
}

const MESHES = 'its meshes';
const TEXTURES = 'its textures';
const SHAPES = 'its shapes, materials or media';
const LIGHTS = 'its lights';
const CAMERA = 'the camera';

/** The entries that depend on how the scene's files are read. */
export const SCENE_PARTS: readonly string[] = [MESHES, TEXTURES, SHAPES, LIGHTS, CAMERA];

export const SEED = 'the seed';

export const PRECISION = 'its precision, as another version of Lumenflow chose another origin or unit for this view';

/**
 * An emitter with `masked: false` shines as all did before that field existed, and importers now write it. So it has an
 * entry of its own, which older fingerprints lack, and their digest of the shapes still holds.
 */
function shapeDigests(parts: readonly unknown[]): Fingerprint {
  const unmasked: number[] = [];
  let emitters = 0;
  const shapes = digest(parts, undefined, (key, part) => {
    // It only labels a shape in the layers of IDs.
    if (key === 'object' && typeof part === 'string') return true;
    if (key === 'emission') emitters++;
    if (key !== 'masked' || part !== false) return false;
    unmasked.push(emitters);
    return true;
  });
  return { [SHAPES]: shapes, 'which of its emitters are masked': digest(unmasked) };
}

/** That was the default of older fingerprints, so it has an entry of its own, which they lack. */
const withoutSplittingOff = (integrator: Scene['integrator']): Scene['integrator'] =>
  integrator.type === 'path' && integrator.splitting === false ? { ...integrator, splitting: undefined } : integrator;

/** Stop rules, layers and outputs are no part of it. Nor are defaults, so a field that a later release adds changes nothing. */
export function fingerprintOf(
  loaded: LoadedScene,
  given: Omit<Job, 'integrator'> & Pick<Scene, 'integrator'>,
  known?: ArrayDigests,
  world?: World,
): Fingerprint {
  const { scene, meshes, bitmaps, grids } = loaded;
  // The frames of an animation are checked before `auto` has chosen.
  const job = { ...given, integrator: resolveAuto(given.integrator, 'path') };
  const settings = {
    camera: job.camera,
    film: { ...job.film, aovs: [] },
    sampler: { ...job.sampler, seed: 0 },
    integrator: withoutSplittingOff(given.integrator),
  };
  const written = tidy(sceneCodec, { ...scene, ...settings }) as Readonly<Record<string, unknown>>;
  const partsOf = (...keys: string[]): unknown[] => keys.map((key) => written[key]);
  const ground = written.ground === undefined ? [] : ['ground'];
  const corrections = correctionsOf(loaded, job, world);
  const isUnread = (key: string): boolean => key === 'chromaticities' && corrections[CHROMATICITIES.key] !== APPLIED;
  return {
    [MESHES]: digest([...meshes], known, (key) => key === 'objects'),
    [TEXTURES]: digest([[...bitmaps], [...grids]], known, isUnread),
    ...shapeDigests(partsOf('shapes', 'prototypes', 'materials', 'media', 'softenTerminator', ...ground)),
    [LIGHTS]: digest(partsOf('lights', 'background')),
    [CAMERA]: digest(partsOf('camera')),
    'the film': digest(partsOf('film')),
    'the sampler': digest(partsOf('sampler')),
    'the integrator': digest(partsOf('integrator')),
    'the integrator’s splitting': String(splitsPixels(job)),
    [SEED]: String(job.sampler.seed),
    ...corrections,
  };
}

/** The kernel's space, if it is focused and that bears on the sums or on what the integrator remembers. */
export function precisionOf({ bounds }: World, job: Job): Fingerprint {
  const { space, needsFocus } = placeView(bounds, job.camera, job.film);
  const matters = needsFocus || (space.subjectRadius !== undefined && scheduleOf(job).remember !== undefined);
  return matters ? { [PRECISION]: digest(space) } : {};
}

const isCorrection = (name: string): boolean => CORRECTIONS.some(({ key }) => key === name);

/** An entry that one of them lacks is of a later version. The precision follows from the scene and the camera. */
export function differences(a: Fingerprint, b: Fingerprint): string[] {
  const isCompared = (name: string): boolean => name in b && name !== PRECISION && !isCorrection(name);
  const changed = Object.keys(a).filter((name) => isCompared(name) && a[name] !== b[name]);
  const isSameView = changed.every((name) => name === SEED);
  return isSameView && a[PRECISION] !== b[PRECISION] ? [...changed, PRECISION] : changed;
}
