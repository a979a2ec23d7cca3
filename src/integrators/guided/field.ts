/** Puts the kernel's `GuideField` together, with the figures that hold for the whole picture. */
import { clamp } from '../../domain/clamp.js';
import { Layout } from '../../runtime/layout.generated.js';
import { writeRecord } from '../../runtime/record.js';
import { SAMPLE } from './samples.js';

/** relMSE treats all pixels below this alike. A dim picture gets a lower bound, since it will be shown brighter. */
const MAX_DARKNESS = 0.1;
const DARKNESS_PER_BRIGHTNESS = 0.7;
/** For a picture whose cells' errors add up to 1 for each path. Efficiency is flat around it; the time of a pass is not. */
const RAYS_PER_ERROR = 4.2;
const MIN_RAYS_PER_ERROR = 1;
const MAX_RAYS_PER_ERROR = 16;
/** The brightness is taken from about this many samples. */
const PROBES = 1024;

/**
 * In a cleaner picture a smaller error is worth a ray. With the power 5/8, a pass takes about as many rays as one of
 * `path`. Square roots give the same bits on every machine.
 */
const toFiveEighths = (x: number): number => Math.sqrt(x * Math.sqrt(Math.sqrt(x)));

/** The typical brightness of the parts of the picture that the samples light. */
function typicalBrightness(samples: Uint8Array): number {
  const data = new DataView(samples.buffer, samples.byteOffset, samples.length);
  const { size } = Layout.TrainingSample;
  const count = samples.length / size;
  const probes = Float32Array.from({ length: PROBES }, (_, probe) =>
    data.getFloat32(size * Math.floor((probe * count) / PROBES) + 4 * (SAMPLE.direction + 3), true),
  );
  const mean = probes.reduce((sum, brightness) => sum + brightness, 0) / PROBES;
  // Where light is hard to find, most parts may have found none.
  return Math.max(probes.sort()[PROBES / 2], 0.3 * mean);
}

/** `cells` were fitted to `samples`, which stand for so many training `paths`. */
export function fieldOf(
  tree: Uint8Array,
  cells: readonly Uint8Array[],
  samples: Uint8Array,
  paths: number,
): Uint8Array {
  const { GuideCell, GuideField } = Layout;
  const field = Buffer.concat([tree, ...cells]);
  const data = new DataView(field.buffer, field.byteOffset, field.length);
  const [errorOffset] = GuideCell.fields.error;
  let error = 0;
  for (let at = tree.length; at < field.length; at += GuideCell.size) error += data.getFloat32(at + errorOffset, true);
  writeRecord(data, GuideField, 0, {
    darkness: Math.min(MAX_DARKNESS, DARKNESS_PER_BRIGHTNESS * typicalBrightness(samples)),
    raysPerError: clamp(RAYS_PER_ERROR * toFiveEighths(paths / error), MIN_RAYS_PER_ERROR, MAX_RAYS_PER_ERROR),
  });
  return field;
}
