import { isDeepStrictEqual } from 'node:util';
import type { LoadedScene } from '../../domain/assets.js';
import type { Warn } from '../../domain/errors.js';
import { Heap } from '../../runtime/heap.js';
import { createPacking } from '../../runtime/packing.js';
import { heapBeside } from '../../runtime/sample-store.js';
import { boundsOf, type buildBvh, firstSpace, packWorld, type World } from '../../stages/build-bvh/build-bvh.js';
import { isSameSpace } from '../../stages/build-bvh/world-for.js';
import { sharingUnchanged } from './unchanged.js';

function onlyViewDiffers({ scene: was }: LoadedScene, { scene: now }: LoadedScene): boolean {
  const [before, after] = [was, now].map(({ prototypes }) => Object.values(prototypes));
  const samePrototypes = before.length === after.length && after.every((shapes, index) => shapes === before[index]);
  const sameMedium = isDeepStrictEqual(was.camera?.medium, now.camera?.medium);
  // Lights are packed for the integrator that will use them.
  const sameLights = was.lights === now.lights && was.integrator.type === now.integrator.type;
  return was.shapes === now.shapes && sameLights && samePrototypes && sameMedium;
}

/**
 * Worlds for one scene after another, in one kernel memory that does not grow with their number.
 *
 * The first is built whole and is the base. Each later one packs only what differs from the base, into a heap that is
 * wiped for the next. Either way a world renders the bits that `buildBvh` of its scene would, whatever came before.
 */
export class WorldSeries {
  private baseHeap?: Heap;
  private passing?: Heap;
  private base?: World;
  /** Packing lights writes into the patches that emit, so the base's own lights last only until then. */
  private baseIsLit = false;

  constructor(
    private readonly build: typeof buildBvh,
    private readonly warn: Warn,
  ) {}

  /** The world before it is void from now on, so nothing may still be tracing that one. */
  next(loaded: LoadedScene): World {
    this.passing?.clear();
    const shared = this.base && sharingUnchanged(this.base.loaded, loaded);
    const derived = this.base && shared && this.derive(this.base, shared);
    if (derived) return derived;
    this.base = undefined;
    this.baseHeap?.clear();
    this.baseHeap = heapBeside(loaded) ?? this.baseHeap ?? new Heap();
    this.base = this.build(loaded, this.warn, this.baseHeap);
    this.baseIsLit = true;
    return this.viewOf(this.base, loaded);
  }

  private derive(base: World, loaded: LoadedScene): World | undefined {
    const isStill = onlyViewDiffers(base.loaded, loaded);
    const bounds = isStill ? base.bounds : boundsOf(loaded);
    const space = firstSpace(bounds, loaded.scene);
    if (!isSameSpace(space, base.packing)) return undefined;
    if (this.baseIsLit && isStill) return this.viewOf(base, loaded);
    this.baseIsLit = false;
    return packWorld(loaded, bounds, { ...space, heap: this.heapOver(base), warn: this.warn }, base.packing);
  }

  private viewOf(base: World, loaded: LoadedScene): World {
    return {
      ...base,
      loaded,
      packing: createPacking({ ...base.packing, heap: this.heapOver(base), loaded }, base.packing),
    };
  }

  private heapOver({ packing: { heap } }: World): Heap {
    if (this.passing?.memory !== heap.memory) this.passing = new Heap({ memory: heap.memory, module: heap.module });
    return this.passing;
  }
}
