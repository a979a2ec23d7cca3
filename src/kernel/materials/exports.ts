import { Frame } from '../math/frame';
import { borrow, mark, release, scratchLeft, useScratch } from '../memory/scratch';
import { Material } from '../records/bsdf';
import { Surface } from '../records/surface';
import { lookUp } from './flatten';

/** A point for a material whose parameters are the same at all. */
function borrowAnywhere(): Surface {
  const surface = borrow<Surface>();
  surface.changesIndex = false;
  return surface;
}

/** How many bytes `bakeMaterial` needs. */
export function bakedBytes(material: usize): usize {
  const start = mark();
  const anywhere = borrowAnywhere();
  const frame = borrow<Frame>();
  const before = mark();
  lookUp(changetype<Material>(material), anywhere, frame);
  const bytes = mark() - before;
  release(start);
  return bytes;
}

/** Looks up a material whose parameters are all constant, into `storage` instead of the scratch stack, and keeps it. */
export function bakeMaterial(material: usize, storage: usize, bytes: usize): void {
  const start = mark();
  const left = scratchLeft();
  const anywhere = borrowAnywhere();
  const frame = borrow<Frame>();
  useScratch(storage, bytes);
  changetype<Material>(material).baked = lookUp(changetype<Material>(material), anywhere, frame);
  useScratch(start, left);
}
