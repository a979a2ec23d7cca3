import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { assertDecodedAlike } from '../images/oracle.js';

export default (sharedDir) => {
  const folder = join(sharedDir, 'corpus/images');
  return readdirSync(folder, { recursive: true })
    .filter((name) => /\.(png|jpe?g|gif|webp|bmp|tga|hdr|pfm|exr)$/i.test(name))
    .sort()
    .map((name) => ({ name: `${name} decodes as in oiiotool`, run: () => assertDecodedAlike([join(folder, name)]) }));
};
