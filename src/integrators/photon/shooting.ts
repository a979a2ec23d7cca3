/** What `photon` and `sppm` share on the host: their settings, the units that shoot, and sorting photons by kind. */
import { clamp } from '../../domain/clamp.js';
import type { IntegratorOf } from '../../domain/scene/integrator.js';
import type { Job, RenderState, WorkUnit } from '../../domain/work.js';
import { Layout, PhotonTask } from '../../runtime/layout.generated.js';
import type { Packing } from '../../runtime/packing.js';
import { indicesOf, type RecordValues, writeRecord } from '../../runtime/record.js';
import { rangesOf } from '../schedule.js';
import { depthLimit, strayLightWarnings, transportFields } from '../transport.js';

/** A few milliseconds of work. A photon names its particle in 16 bits. */
const UNIT_PARTICLES = 4096;
const BYTES = indicesOf(Layout.Photon, Uint8Array);

export const NO_PHOTONS = new Uint8Array(0);

export const strayPhotonWarnings = (job: Job, state: RenderState): string[] =>
  strayLightWarnings(job, state, 'indirect light differs from the path tracer’s');

export const countOf = (photons: Uint8Array): number => photons.length / Layout.Photon.size;

/** A radius in the kernel's space. Its square must be a 32-bit float, with room to divide by. */
export const kernelRadius = (radius: number | undefined, unit: number): number | undefined =>
  radius && clamp(radius * unit, 1e-8, 1e8);

export function photonTracerFields(
  packing: Packing,
  options: IntegratorOf<'photon' | 'sppm'>,
): RecordValues<typeof Layout.PhotonTracer> {
  const { cameraDepth, lightDepth } = options.type === 'sppm' ? options : { cameraDepth: -1, lightDepth: -1 };
  return {
    ...transportFields(options),
    lightSampling: true,
    cameraDepth: depthLimit(cameraDepth),
    lightDepth: depthLimit(lightDepth),
    radius: kernelRadius(options.radius, packing.unit),
  };
}

/** Units for particles `first` to `end` of each of `sets`. */
export function shootingUnits(
  sets: readonly number[],
  first: number,
  end: number,
  shootingOf: (set: number) => RecordValues<typeof Layout.Shooting>,
): WorkUnit[] {
  return sets
    .flatMap((firstPass) => {
      const input = new Uint8Array(Layout.Shooting.size);
      writeRecord(new DataView(input.buffer), Layout.Shooting, 0, shootingOf(firstPass));
      return rangesOf(end - first, UNIT_PARTICLES, first).map((range) => ({ firstPass, range, input }));
    })
    .map((unit, index) => ({ ...unit, index, task: PhotonTask.Shoot, passCount: 1 }));
}

function wordsOf(bytes: Uint8Array): Int32Array {
  const { BYTES_PER_ELEMENT } = Int32Array;
  const source = bytes.byteOffset % BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new Int32Array(source.buffer, source.byteOffset, source.length / BYTES_PER_ELEMENT);
}

/** The photons of the given `PhotonKind`s, in their order. */
export function photonsOfKinds(photons: Uint8Array, kinds: number): Uint8Array {
  const words = wordsOf(photons);
  const kept = new Int32Array(words.length);
  const stride = BYTES.stride / kept.BYTES_PER_ELEMENT;
  let end = 0;
  for (let from = 0, kind = BYTES.kind; from < words.length; from += stride, kind += BYTES.stride) {
    if (photons[kind] & kinds) for (let word = 0; word < stride; word++) kept[end++] = words[from + word];
  }
  return new Uint8Array(kept.buffer, 0, end * kept.BYTES_PER_ELEMENT);
}
