// Kernels without the code of the features that a scene lacks. They give the bits of the general one.
import { featuresIn } from './features.js';
import { kernelBytes, kernelModule } from './module.js';

/** V8 optimises each variant anew, which takes about 0.2 s. A process that needs more than these takes the general kernel. */
const MAX_VARIANTS = 3;
/** The constant 0, in the five bytes of a mask. */
const CLEARED = [0x80, 0x80, 0x80, 0x80, 0];

export interface Variant {
  /** Tells it from the others, also on another thread. */
  readonly id: number;
  readonly module: WebAssembly.Module;
}

/** For each feature, the places of its masks in the kernel's bytes. A quick build has none. */
function maskSites(): number[][] {
  const [section] = WebAssembly.Module.customSections(kernelModule(), 'masks');
  return section ? JSON.parse(new TextDecoder().decode(section)) : [];
}

/** A series of variants, each with the features of all scenes so far, so that a series of scenes soon settles on one. */
export class Variants {
  private sites?: number[][];
  private kept: readonly boolean[] = [];
  private latest?: Variant;

  /** A kernel for all that has been written to `memory` so far. */
  for(memory: WebAssembly.Memory): Variant {
    this.sites ??= maskSites();
    const { sites, kept, latest } = this;
    const used = featuresIn(memory, sites.length);
    if (latest && used.every((isUsed, feature) => !isUsed || kept[feature])) return latest;
    const id = (latest?.id ?? 0) + 1;
    this.kept = sites.map((_, feature) => id > MAX_VARIANTS || kept[feature] || used[feature] !== 0);
    this.latest = { id, module: moduleWithout(sites.filter((_, feature) => !this.kept[feature]).flat()) };
    return this.latest;
  }
}

function moduleWithout(masks: readonly number[]): WebAssembly.Module {
  if (masks.length === 0) return kernelModule();
  const bytes = kernelBytes();
  for (const at of masks) bytes.set(CLEARED, at);
  return new WebAssembly.Module(bytes);
}
