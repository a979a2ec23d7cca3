import type { LoadedScene } from '../../domain/assets.js';
import type { Warn } from '../../domain/errors.js';
import type { Scene } from '../../domain/scene/scene.js';
import { type Address, Heap } from '../../runtime/heap.js';
import { Layout } from '../../runtime/layout.generated.js';
import { type Box, createPacking, type KernelSpace, type Packing, type Sphere } from '../../runtime/packing.js';
import { heapBeside } from '../../runtime/sample-store.js';
import { SceneBounds } from './geometry/bounds.js';
import { sphereAround } from './geometry/boxes.js';
import { checkInstances } from './geometry/instance-limits.js';
import { packGeometry } from './geometry/pack-geometry.js';
import { withLampsAsShapes } from './lamps.js';
import { packLights } from './lights/pack-lights.js';
import { placeView, sceneSpace } from './space/place-view.js';

/** A scene in the kernel's memory, ready for any number of pictures. Treat its fields as private. */
export interface World {
  /** What it was built from. */
  readonly loaded: LoadedScene;
  /** The kernel's memory, and the transform from the scene's space into the kernel's. */
  readonly packing: Packing;
  /** Of the kernel's `World` record, in that memory. */
  readonly address: Address;
  /** Around all shapes, in the kernel's space. */
  readonly sphere: Sphere;
  /** Around all shapes, in the scene's space. */
  readonly box?: Box;
  /** Around each shape, for finding what a camera looks at. */
  readonly bounds: SceneBounds;
  /** Triangles stored. Those that instances share count once. */
  readonly triangles: number;
  /** Lights that can be sampled, shapes that emit included. */
  readonly lightCount: number;
}

/** The boxes of a scene's shapes as the packers see them. */
export function boundsOf(loaded: LoadedScene): SceneBounds {
  checkInstances(loaded);
  return new SceneBounds(withLampsAsShapes(loaded));
}

/** The space of a scene's first picture. A camera that frames the scene sees all of it. */
export function firstSpace(bounds: SceneBounds, scene: Scene): KernelSpace {
  const { camera, film } = { ...scene, ...scene.renderings[0] };
  return camera ? placeView(bounds, camera, film).space : sceneSpace(bounds);
}

/** Packs shapes, materials and lights into the kernel's memory, and builds the hierarchies over them. */
export function buildBvh(
  loaded: LoadedScene,
  warn: Warn = () => {},
  heap: Heap = heapBeside(loaded) ?? new Heap(),
): World {
  const bounds = boundsOf(loaded);
  return packWorld(loaded, bounds, { ...firstSpace(bounds, loaded.scene), heap, warn });
}

/** With a `base`, it packs only what the base has not. */
export function packWorld(
  loaded: LoadedScene,
  bounds: SceneBounds,
  target: KernelSpace & Pick<Packing, 'heap' | 'warn'>,
  base?: Packing,
): World {
  const packing = createPacking({ ...target, loaded: withLampsAsShapes(loaded) }, base);
  const { heap, subjectRadius } = packing;
  const geometry = packGeometry(packing);
  const sphere = sphereAround(geometry.box);
  const lights = packLights(packing, geometry, sphere);
  const { hasCrossings, hasMedia, triangles } = geometry;
  const fields = { ...sphere, geometry: geometry.address, lights: lights.address, hasCrossings, hasMedia };
  const focus = { isFocused: subjectRadius !== undefined, subjectRadius: subjectRadius ?? sphere.radius };
  return {
    loaded,
    packing,
    address: heap.create(Layout.World, { ...fields, ...focus }),
    sphere,
    box: bounds.box,
    bounds,
    triangles,
    lightCount: lights.count,
  };
}
