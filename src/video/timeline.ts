import type { LoadedScene } from '../domain/assets.js';
import { decodeOrThrow } from '../domain/codec/decode.js';
import { InputError, type Warn } from '../domain/errors.js';
import type { LoadCache } from '../domain/load-cache.js';
import { DEFAULT_FPS } from '../domain/scene/animation.js';
import { type Camera, type CameraInput, camera as cameraCodec } from '../domain/scene/camera.js';
import type { Scene } from '../domain/scene/scene.js';
import type { FilePlan } from '../pipeline/files/file-plan.js';
import { picturesOf } from '../pipeline/pictures.js';
import { union } from '../stages/build-bvh/geometry/boxes.js';
import { placeGround } from '../stages/build-bvh/ground.js';
import { sceneBoxInBackground } from '../stages/build-in-background.js';
import { checkScene } from '../stages/decode-scene/check-scene.js';
import { decodeScene } from '../stages/decode-scene/decode-scene.js';
import type { SceneSource } from '../stages/decode-scene/options.js';
import { moveCamera, orbitOf, turnAbout } from '../stages/orbit.js';
import { seenFrom } from '../stages/presentation/studio.js';
import { cameraAt, durationOf, rigShapes } from './motion/keyframes.js';
import type { AnimateOptions } from './options.js';
import { measureMotion } from './whole-motion.js';

const ORBIT_FRAMES = 250;
/** Odd, so that no two frames share a seed, and large, so that runs with neighbouring seeds share none either. */
const SEED_STRIDE = 0x9e3779b1;

/** The scene of one frame, not yet loaded: a frame that is skipped costs nothing. */
export interface Shot {
  readonly index: number;
  load(): Promise<LoadedScene>;
}

/** What is to be seen when. A shot depends on its index and its inputs alone, never on the shots before it. */
export interface Timeline {
  readonly fps: number;
  /** Undefined for a series. */
  readonly count?: number;
  /** The scene as it was read, with its camera. */
  readonly firstScene: LoadedScene;
  shot(index: number, inputs?: FrameInputs): Shot;
}

/** What a caller's series hold for one frame. */
export interface FrameInputs {
  readonly scene?: SceneSource;
  readonly camera?: CameraInput;
}

const withScene = (loaded: LoadedScene, fields: Partial<Scene>): LoadedScene => ({
  ...loaded,
  scene: { ...loaded.scene, ...fields },
});

type Options = AnimateOptions & { readonly onWarning: Warn };

/** What all of an animation's loads share. */
interface LoadContext {
  readonly cache: LoadCache;
  readonly plan: FilePlan;
}

/** Reads the scene's first picture; with a `time`, as its file's own animation has it then. */
async function read(
  options: Options,
  { cache, plan }: LoadContext,
  source: SceneSource,
  time?: number,
): Promise<LoadedScene> {
  const { stages, onWarning: warn } = options;
  const parameters = { ...options.parameters };
  if (time !== undefined) parameters.time = String(Number(parameters.time ?? 0) + time);
  const loaded = await (stages?.decodeScene ?? decodeScene)(source, { ...options, parameters }, cache);
  plan.readsScene(loaded);
  const [first, ...others] = picturesOf(loaded);
  if (others.length > 0) warn({ field: 'renderings', message: 'only the first is animated' });
  // A camera that frames the shapes is placed once for the whole animation.
  const isFramed = loaded.framing && first.scene.camera === loaded.scene.camera;
  return { ...loaded, scene: isFramed ? { ...first.scene, camera: undefined } : first.scene };
}

function countOf({ frames, orbit, onWarning: warn }: Options, duration: number, fps: number): number {
  if (duration === 0 && !orbit) {
    const message = 'nothing in the scene moves; ask for an orbit (--orbit), or give it keyframes';
    if (frames === undefined) throw new InputError({ message });
    warn({ message });
  }
  // Times are often 32-bit floats, slightly short of the frame that they mean.
  return frames ?? (duration > 0 ? Math.floor(duration * fps + 1e-3) + 1 : ORBIT_FRAMES);
}

function decodeCamera(warn: Warn, scene: Scene, written: CameraInput, index: number): Camera {
  const placeOf = (path: readonly string[]) => ({ field: [`cameras[${index}]`, ...path].join('.') });
  const camera = decodeOrThrow(cameraCodec, written, { warn, placeOf });
  const problems = checkScene({ ...scene, camera, shapes: [], prototypes: {}, animation: undefined });
  if (problems.length > 0) throw new InputError(problems);
  if (JSON.stringify(camera).includes('"file":')) {
    throw new InputError({ ...placeOf([]), message: 'names a file, which only a scene can; give a series of scenes' });
  }
  return camera;
}

/** `isSeries` says that the caller gives each frame a scene or a camera. `source` is then the first scene. */
export async function planTimeline(
  source: SceneSource,
  options: Options,
  isSeries: boolean,
  loading: LoadContext,
): Promise<Timeline> {
  const { onWarning: warn } = options;
  const still = await read(options, loading, source);
  const firstScene = still.duration ? await read(options, loading, source, 0) : still;
  const { scene } = firstScene;
  const fps = options.fps ?? scene.animation?.fps ?? DEFAULT_FPS;
  const duration = Math.max(
    durationOf(scene.animation),
    (firstScene.duration ?? 0) - Number(options.parameters?.time ?? 0),
  );
  const count = isSeries ? undefined : countOf(options, duration, fps);

  const firstSceneAt = rigShapes(firstScene);

  async function posed(time: number, other?: SceneSource): Promise<LoadedScene> {
    if (other === undefined && !firstScene.duration) return firstSceneAt(time);
    return rigShapes(await read(options, loading, other ?? source, firstScene.duration ? time : undefined))(time);
  }

  const { box, camera: defaultCamera } = await measureMotion({ first: firstSceneAt(0), posed, duration, fps }, options);
  const firstCamera = scene.camera ?? defaultCamera;

  /** The scenes of a series are not known ahead, so there the ground gives way to one that reaches below it. */
  async function groundOf(loaded: LoadedScene, isOfSeries: boolean): Promise<Scene['ground']> {
    const { ground } = isOfSeries ? loaded.scene : scene;
    return (
      ground && placeGround(ground, isOfSeries ? union(box, await sceneBoxInBackground(loaded, options.signal)) : box)
    );
  }

  async function load(index: number, inputs: FrameInputs): Promise<LoadedScene> {
    const time = index / fps;
    const loaded = await posed(time, inputs.scene);
    const { camera: own = defaultCamera, animation, sampler } = loaded.scene;
    const placed = inputs.camera
      ? decodeCamera(warn, loaded.scene, inputs.camera, index)
      : cameraAt(own, animation?.camera, time, warn);
    const angle = options.orbit ? (360 * index) / (count ?? options.frames ?? ORBIT_FRAMES) : 0;
    const turned = (from: Camera): Camera =>
      angle === 0 ? from : moveCamera(from, turnAbout(orbitOf(placed, box), angle));
    const ground = await groundOf(loaded, inputs.scene !== undefined);
    const seed = options.freshNoise ? (sampler.seed + Math.imul(index, SEED_STRIDE)) >>> 0 : sampler.seed;
    // A file may animate its camera's aspect ratio, but the frames of a video all have one size.
    const { film } = inputs.scene === undefined ? scene : loaded.scene;
    // The studio turns with an orbit, but no other motion of the camera moves the shadows.
    const lit = seenFrom(loaded, turned(firstCamera));
    return withScene(lit, { camera: turned(placed), ground, film, sampler: { ...sampler, seed } });
  }

  return {
    fps,
    count,
    firstScene: withScene(firstScene, { camera: firstCamera }),
    shot: (index, inputs = {}) => ({ index, load: () => load(index, inputs) }),
  };
}
