import { match } from 'fp-ts/lib/Either.js';
import { type Bitmap, whiteOf } from '../../../domain/assets.js';
import { luminance } from '../../../domain/frame.js';
import type { Vec3 } from '../../../domain/matrix.js';
import { once } from '../../../domain/once.js';
import type { BitmapInput } from '../../../domain/scene/texture.js';
import { decodeSrgb } from '../../../domain/srgb.js';
import { readBitmap } from '../../images/read-image.js';
import type { SceneFile } from '../importer.js';

/** Red, green, blue and alpha, as they are stored, with integers from 0 to 1. */
type Maxima = readonly number[];

const UNKNOWN: Maxima = [0, 0, 0, 0];

function maximaOf({ channels, data }: Bitmap): Maxima {
  const maxima = new Float64Array(channels);
  for (let at = 0; at < data.length; at++) {
    if (data[at] > maxima[at % channels] && data[at] < Infinity) maxima[at % channels] = data[at];
  }
  const top = whiteOf(data);
  const colors = [0, 1, 2].map((channel) => maxima[channels < 3 ? 0 : channel] / top);
  return [...colors, channels % 2 === 0 ? maxima[channels - 1] / top : 1];
}

/** An image that is missing or damaged is reported, with its place, when the textures are loaded. */
async function readMaxima(name: string, { files, path, cache }: SceneFile): Promise<Maxima> {
  const file = await files.locate(name, path);
  if (file === undefined) return UNKNOWN;
  const read = (): Promise<Maxima> => readBitmap(files, file)().then(match(() => UNKNOWN, maximaOf));
  return cache?.ofFile(file, 'maxima', read) ?? read();
}

/** The largest texels of images. The scene is read without waiting, so it asks first and is then read again. */
export class ImageMaxima {
  private readonly byFile = new Map<string, Maxima>();

  /** Of the linear values that the texture reads, in each channel; 0 until `measure` has run. */
  of({ file, encoding = 'linear', channel = 'rgb' }: BitmapInput): number | Vec3 {
    const stored = once(this.byFile, file, () => UNKNOWN);
    const [red, green, blue] = stored.map((value) =>
      encoding === 'srgb' ? decodeSrgb(value) : value ** (typeof encoding === 'number' ? encoding : 1),
    );
    const single = { red, green, blue, alpha: stored[3], mean: (red + green + blue) / 3 };
    if (channel === 'luminance') return luminance(red, green, blue);
    return channel === 'rgb' ? [red, green, blue] : single[channel];
  }

  /** Reads the images that were asked about, and tells whether there were any. */
  async measure(scene: SceneFile): Promise<boolean> {
    for (const name of this.byFile.keys()) this.byFile.set(name, await readMaxima(name, scene));
    return this.byFile.size > 0;
  }
}
