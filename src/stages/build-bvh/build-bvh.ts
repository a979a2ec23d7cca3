import type { LoadedScene } from '../../domain/assets.js';
import { InputError, type Warn } from '../../domain/errors.js';
import type { Scene } from '../../domain/scene/scene.js';
import { type Address, Heap } from '../../runtime/heap.js';
import { Layout } from '../../runtime/layout.generated.js';
import { type Box, createPacking, type KernelSpace, type Packing, type Sphere } from '../../runtime/packing.js';
import { heapBeside } from '../../runtime/sample-store.js';
import { SceneBounds } from './geometry/bounds.js';
import { sphereAround } from './geometry/boxes.js';
import { writeClearances } from './geometry/clearance.js';
import { instanceProblems } from './geometry/instance-limits.js';
import { packGeometry } from './geometry/pack-geometry.js';
import type { PackedSolid } from './geometry/packed-solids.js';
import type { BuiltTree, TreeHistory } from './geometry/tree-history.js';
import { withGroundAsShape } from './ground.js';
import { warnOfUnusedOptions, withLampsAsShapes } from './lamps.js';
import { packLights } from './lights/pack-lights.js';
import { packSmoothGlass } from './smooth-glass.js';
import { placeView, sceneSpace } from './space/place-view.js';

/** A scene in the kernel's memory, ready for any number of pictures. Treat its fields as private. */
export interface World {
  /** What it was built from. */
  readonly loaded: LoadedScene;
  /** The kernel's memory, and the transform from the scene's space into the kernel's. */
  readonly packing: Packing;
  /** Of the kernel's `World` record, in that memory. */
  readonly address: Address;
  /** Around all shapes and the ground, in the kernel's space. */
  readonly sphere: Sphere;
  /** Around all shapes, in the scene's space. */
  readonly box?: Box;
  /** Around each shape, for finding what a camera looks at. */
  readonly bounds: SceneBounds;
  /** The most threads that its build used, and that an update may. */
  readonly threads: number;
  /** Triangles stored. Those that instances share count once. */
  readonly triangles: number;
  /** Every shape that has records, in prototypes too. */
  readonly solids: readonly PackedSolid[];
  /** The trees of triangles, which an update may keep or refit. */
  readonly trees: readonly BuiltTree[];
  /** Lights that can be sampled, shapes that emit included. */
  readonly lightCount: number;
  /** The `group` of each of them, by its ID. */
  readonly lightGroups: readonly (string | undefined)[];
  /** Whether any shape's material is a shadow catcher. */
  readonly hasCatcherMaterials: boolean;
  /** Whether any shape moves or deforms during the frame. */
  readonly hasMotion: boolean;
}

/** The boxes of a scene's shapes as the packers see them. */
export function boundsOf(loaded: LoadedScene): SceneBounds {
  const [problem] = instanceProblems(loaded);
  if (problem) throw new InputError(problem);
  return new SceneBounds(withLampsAsShapes(loaded));
}

/** The space of a scene's first picture. A camera that frames the scene sees all of it. */
export function firstSpace(bounds: SceneBounds, scene: Scene): KernelSpace {
  const { camera, film } = { ...scene, ...scene.renderings[0] };
  return camera ? placeView(bounds, camera, film).space : sceneSpace(bounds);
}

/**
 * Packs shapes, materials and lights into the kernel's memory, and builds the hierarchies over them. A large BVH is built
 * on up to so many `threads`, the calling one included. Their number changes no bit of it.
 */
export function buildBvh(
  loaded: LoadedScene,
  warn: Warn = () => {},
  heap: Heap = heapBeside(loaded) ?? new Heap(),
  threads = 1,
): World {
  warnOfUnusedOptions(loaded.scene.lights, warn);
  const bounds = boundsOf(loaded);
  const space = firstSpace(bounds, loaded.scene);
  return packWorld({ loaded, bounds, threads }, createPacking({ ...space, heap, warn, loaded: bounds.loaded }));
}

/** The key under which a world is packed. Everything in the world is used by that entry. */
export const WORLD_KEY = 'world';

/** `packing.loaded` is `loaded` with its lamps as shapes. */
export function packWorld(
  { loaded, bounds, threads }: Pick<World, 'loaded' | 'bounds' | 'threads'>,
  packing: Packing,
  history?: TreeHistory,
): World {
  const packed = packing.once(WORLD_KEY, () => {
    const { heap, subjectRadius } = packing;
    const geometry = packGeometry(
      { ...packing, loaded: withGroundAsShape(packing.loaded, bounds.box) },
      history,
      threads,
    );
    const sphere = sphereAround(geometry.box);
    const lights = packLights(packing, geometry, sphere);
    const shapesRadius = loaded.scene.ground ? packing.unit * sphereAround(bounds.box).radius : sphere.radius;
    const focus = { isFocused: subjectRadius !== undefined, subjectRadius: subjectRadius ?? shapesRadius };
    const ofShapes = { ...geometry.fields, ...packSmoothGlass(packing, geometry), ...sphere };
    const address = heap.create(Layout.World, { ...ofShapes, ...focus, lights: lights.address });
    writeClearances(heap, address, geometry.emitting);
    const { triangles, solids, trees, fields, hasCatcherMaterials } = geometry;
    return {
      address,
      sphere,
      triangles,
      solids,
      trees,
      hasCatcherMaterials,
      lightCount: lights.count,
      lightGroups: lights.groups,
      hasMotion: Boolean(fields.hasMotion),
    };
  });
  return { ...packed, loaded, packing, bounds, threads, box: bounds.box };
}
