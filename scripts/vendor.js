// Copies the decoders of KTX2 textures out of three.js, so that users need not install all of it for three files.
import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const FOLDER = 'dist/formats/images/ktx2/vendor';

const { resolve } = createRequire(import.meta.url);
const three = join(dirname(resolve('three')), '..');

/** By their names in three.js. The transcoder's script is CommonJS, which its extension must say in this package. */
const FILES = {
  'basis/basis_transcoder.js': 'basis_transcoder.cjs',
  'basis/basis_transcoder.wasm': 'basis_transcoder.wasm',
  'zstddec.module.js': 'zstddec.js',
};

const NOTICE = `These files are unchanged copies from three.js.

basis_transcoder.cjs and basis_transcoder.wasm are Basis Universal, copyright Binomial LLC, under the Apache License 2.0
below (https://github.com/BinomialLLC/basis_universal).

zstddec.js is zstddec, copyright Don McCurdy, under the MIT License below (https://github.com/donmccurdy/zstddec-wasm).

Both contain the decoder of Zstandard, whose BSD licence is in zstddec.js.
`;

export async function copyDecoders() {
  await mkdir(FOLDER, { recursive: true });
  for (const [from, to] of Object.entries(FILES))
    await copyFile(join(three, 'examples/jsm/libs', from), join(FOLDER, to));
  // three.js only links to the Apache License, and RxJS has its text.
  const rxjs = await readFile(join(dirname(resolve('rxjs/package.json')), 'LICENSE.txt'), 'utf8');
  const apache = rxjs.slice(0, rxjs.indexOf('APPENDIX'));
  await writeFile(join(FOLDER, 'LICENSE'), [NOTICE, apache, await readFile(join(three, 'LICENSE'), 'utf8')].join('\n'));
}
