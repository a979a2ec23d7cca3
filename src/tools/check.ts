import type { LoadedScene } from '../domain/assets.js';
import { tidy } from '../domain/codec/tidy.js';
import type { Vec3 } from '../domain/matrix.js';
import { once } from '../domain/once.js';
import { type CameraInput, camera as cameraCodec } from '../domain/scene/camera.js';
import type { Scene } from '../domain/scene/scene.js';
import type { Shape } from '../domain/scene/shape.js';
import { total } from '../domain/total.js';
import { provisionalJob } from '../pipeline/job.js';
import { picturesOf } from '../pipeline/pictures.js';
import { gatherWarnings } from '../pipeline/warnings.js';
import type { Heap } from '../runtime/heap.js';
import { arraysOf } from '../runtime/shared-arrays.js';
import { buildBvh } from '../stages/build-bvh/build-bvh.js';
import { materialsOf } from '../stages/build-bvh/geometry/parts.js';
import { decodeScene } from '../stages/decode-scene/decode-scene.js';
import type { SceneOptions, SceneSource } from '../stages/decode-scene/options.js';

/** What `check` finds. A ground is in neither the bounds nor the counts. */
export interface SceneReport {
  /** Around all shapes, in the file's own coordinates; null if there are none. */
  readonly bounds: { readonly min: Vec3; readonly max: Vec3 } | null;
  /** Triangles stored. Those that instances share count once. */
  readonly triangles: number;
  /** Shapes stored, likewise. */
  readonly shapes: number;
  /** Copies of prototypes, nested ones included. */
  readonly instances: number;
  /** The distinct materials that shapes have. */
  readonly materials: number;
  /** Images, environment maps included. */
  readonly textures: number;
  /** Lights that can be sampled. Each triangle or analytic shape that emits is one. */
  readonly lights: number;
  /** In bytes. */
  readonly memory: {
    /** The built scene, which all threads share, and the loading thread's stack. Its limit is 4 GiB. */
    readonly kernel: number;
    /** The images and voxel grids, which are part of that. */
    readonly textures: number;
    /** The meshes as they were read, which are held beside it. */
    readonly meshes: number;
  };
  /** Of the first picture, in pixels. */
  readonly width: number;
  /** In pixels, as `width` is. */
  readonly height: number;
  /** Its name, as `--integrator` takes it. No pilot is run, so `auto` stays `auto`. */
  readonly integrator: string;
  /** The first picture's, whether it is the scene's own or was chosen for it. */
  readonly camera: CameraInput;
  /** Whether the studio lights the scene. */
  readonly studio: boolean;
  /** Each warning, as one line. */
  readonly warnings: readonly string[];
}

function countInstances({ shapes, prototypes }: Scene): number {
  const known = new Map<string, number>();
  const copiesIn = (list: readonly Shape[]): number =>
    total(
      list.map((shape) =>
        shape.type === 'instance' ? 1 + once(known, shape.of, () => copiesIn(prototypes[shape.of])) : 0,
      ),
    );
  return copiesIn(shapes);
}

function countsOf({
  scene,
  bitmaps,
}: LoadedScene): Pick<SceneReport, 'shapes' | 'instances' | 'materials' | 'textures'> {
  const solids = [scene.shapes, ...Object.values(scene.prototypes)].flat().filter((shape) => shape.type !== 'instance');
  const materials = new Set(solids.flatMap(materialsOf).map((material) => JSON.stringify(material)));
  return { shapes: solids.length, instances: countInstances(scene), materials: materials.size, textures: bitmaps.size };
}

const bytesOf = (assets: Iterable<object>): number =>
  total([...assets].flatMap(arraysOf).map(({ byteLength }) => byteLength));

const bytesInUse = ({ memory, spare }: Heap): number =>
  memory.buffer.byteLength - total(spare.map(({ start, end }) => end - start));

/** Loads and builds a scene without rendering it. Rejects with an `InputError` that lists every problem. */
export async function check(source: SceneSource, options: SceneOptions = {}): Promise<SceneReport> {
  const { warn, lines } = gatherWarnings(options.onWarning);
  const loaded = await decodeScene(source, { ...options, onWarning: warn });
  const world = buildBvh(loaded, warn);
  const { box, triangles, lightCount, packing } = world;
  if (lightCount === 0) warn({ file: loaded.file, message: 'has no light' });
  const [{ scene }] = picturesOf(loaded);
  const { camera, film } = provisionalJob(world, scene);
  const textures = bytesOf([...loaded.bitmaps.values(), ...loaded.grids.values()]);
  return {
    bounds: box ?? null,
    triangles,
    ...countsOf(loaded),
    lights: lightCount,
    memory: { kernel: bytesInUse(packing.heap), textures, meshes: bytesOf(loaded.meshes.values()) },
    width: film.width,
    height: film.height,
    integrator: scene.integrator.type,
    camera: tidy(cameraCodec, camera) as CameraInput,
    studio: loaded.scene.lights.some(({ type }) => type === 'studio'),
    warnings: [...lines],
  };
}
