import { readFileSync } from 'node:fs';
import type { KernelFunctions } from './layout.generated.js';

export type { KernelFunctions };

/** The first pages hold the kernel's constants. The same number is in scripts/build.js. */
const CONSTANT_PAGES = 16;
const MAX_PAGES = 65_536;

let compiled: WebAssembly.Module | undefined;

/** A copy of the general kernel's binary. */
export const kernelBytes = (): Uint8Array<ArrayBuffer> => readFileSync(new URL('./kernel.wasm', import.meta.url));

export function kernelModule(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(kernelBytes());
  return compiled;
}

export function createMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: CONSTANT_PAGES, maximum: MAX_PAGES, shared: true });
}

/** What the kernel may ask of the thread that runs it. */
export interface KernelHost {
  /** Takes `bytes` bytes of a unit's output, so that the kernel can fill its buffer anew. */
  deliver(channel: number, address: number, bytes: number): void;
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory, host: KernelHost): KernelFunctions {
  const imports = { env: { memory }, host: { deliver: host.deliver } };
  return new WebAssembly.Instance(module, imports).exports as unknown as KernelFunctions;
}
