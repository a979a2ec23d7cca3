import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeImage } from '../../dist/formats/images/read-image.js';
import { assertDecodedAlike } from '../images/oracle.js';
import { run } from '../loading/support.js';

/** oiiotool 2.4 ignores the bit masks of a 32-bit BMP, so that file is judged by the same picture in 24 bits. */
const TWINS = { [join('bmp', 'rgb32bf.bmp')]: join('bmp', 'rgb24.bmp') };

export default (sharedDir) => {
  const folder = join(sharedDir, 'corpus/images');
  const decode = (name) => run(decodeImage(readFileSync(join(folder, name)), name));
  const likeTwin = (name) => ({
    name: `${name} decodes as ${TWINS[name]} does`,
    run: async () => assert.deepEqual(await decode(name), await decode(TWINS[name])),
  });
  const likeOracle = (name) => ({
    name: `${name} decodes as in oiiotool`,
    run: () => assertDecodedAlike([join(folder, name)]),
  });
  return readdirSync(folder, { recursive: true })
    .filter((name) => /\.(png|jpe?g|gif|webp|bmp|tga|hdr|pfm|exr)$/i.test(name))
    .sort()
    .map((name) => (name in TWINS ? likeTwin(name) : likeOracle(name)));
};
