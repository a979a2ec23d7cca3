import { join } from 'node:path';
import { oiiotool } from './oracle.js';

export const EXR_COMPRESSIONS = ['none', 'rle', 'zips', 'zip', 'piz', 'pxr24', 'b44', 'b44a', 'dwaa', 'dwab'];

/** Arguments for a picture with noise, ramps and a flat area: enough of the last that every compression pays. */
export function picture(width, height, channels) {
  const pattern = (kind) => ['--pattern', kind, `${width}x${height}`, `${channels}`];
  return [
    ...pattern('fill:left=0.1,2,0,1,0.5,0,1:right=3,-0.2,0.6,0.3,0,1,9'),
    ...pattern('noise:type=uniform:min=0:max=0.1'),
    '--add',
    ...['--fill:color=0.25', `${width}x${height >> 1}+0+0`],
  ];
}

/** Writes one picture under each `[name, ...options]`, and returns the paths. */
export async function makeVariants(folder, recipe, variants) {
  const outputs = variants.flatMap(([name, ...options]) => [...options, '-o', join(folder, name)]);
  await oiiotool(...recipe, ...outputs);
  return variants.map(([name]) => join(folder, name));
}
