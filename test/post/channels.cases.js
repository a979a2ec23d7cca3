// Every channel that comes into `post` goes out. OpenImageIO makes the inputs and reads the results.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import test from 'ava';
import { post, readImage, writeImage } from 'lumenflow';
import sharp from 'sharp';
import { dumpImages } from '../images/oracle.js';
import { scratchFolder } from '../support/command.js';
import { allNear } from '../support/near.js';
import { needs } from '../support/needs.js';

const withOracle = needs('oiiotool');

/** Arguments of `oiiotool` for a 4x2 image whose channels have these constant values. */
function image(values, size = '4x2') {
  const [names, numbers] = [Object.keys(values), Object.values(values)];
  return ['--pattern', `constant:color=${numbers}`, size, String(names.length), '--chnames', String(names)];
}

async function posted(t, args, options) {
  const [input, output] = ['in.exr', 'out.exr'].map((name) => join(scratchFolder(t), name));
  execFileSync('oiiotool', [...args, '-d', 'float', '-o', input]);
  await post(input, { outputs: [output], ...options });
  const [{ names, values }] = await dumpImages([output]);
  return Object.fromEntries(names.map((name, index) => [name, values[index]]));
}

const CHANNELS = { R: 0.25, G: 0.5, B: 1, A: 0.5, Z: 70_001, 'mask.Y': 0.75, 'N.X': -1, 'N.Y': 0.5, 'spot.A': 0.125 };

withOracle('alpha and lone channels come out as they went in, and colour steps leave them alone', async (t) => {
  t.deepEqual(await posted(t, image(CHANNELS)), CHANNELS);
  const steps = [
    'exposure=2',
    'flip=horizontal',
    'resize=2x1',
    ({ width, height, color }) => ({ width, height, color }),
  ];
  t.deepEqual(await posted(t, image(CHANNELS), { post: steps, half: true }), { ...CHANNELS, R: 0.5, G: 1, B: 2 });
});

withOracle('the channels of later parts come out too, and a part of another size is named', async (t) => {
  const part = (name, ...args) => [...image(...args), '--attrib', 'oiio:subimagename', name];
  const first = part('beauty', { R: 1, G: 2, B: 3 });
  const parts = [
    ...first,
    ...part('far', { Z: 4 }),
    ...part('tiny', { Y: 5 }, '2x2'),
    '--fullsize',
    '4x2',
    '--siappendall',
  ];
  const warnings = [];
  t.deepEqual(await posted(t, parts, { onWarning: ({ message }) => warnings.push(message) }), {
    R: 1,
    G: 2,
    B: 3,
    'far.Z': 4,
  });
  t.regex(warnings.join(), /without part 3/);
});

const frameOf = (more) => ({ width: 3, height: 1, color: new Float32Array(9).fill(0.1), ...more });

test('IDs keep all 32 bits, move with their pixels and are never averaged', async (t) => {
  const [input, output] = ['in.exr', 'out.exr'].map((name) => join(scratchFolder(t), name));
  await writeImage(
    input,
    frameOf({ alpha: Float32Array.of(0, 0.5, 1), channels: { id: Uint32Array.of(2 ** 32 - 1, 7, 9) } }),
  );
  await post(input, { post: ['flip=horizontal'], outputs: [output] });
  t.like(await readImage(output), {
    alpha: Float32Array.of(1, 0.5, 0),
    channels: { id: Uint32Array.of(9, 7, 2 ** 32 - 1) },
  });
  const { channels } = await post(input, { post: ['resize=2x1'] });
  t.deepEqual([...channels.id], [2 ** 32 - 1, 9]);
});

test('alpha is straight in a PNG and premultiplied in an EXR', async (t) => {
  const folder = scratchFolder(t);
  const [png, copy, exr, back] = ['a.png', 'b.png', 'c.exr', 'd.png'].map((name) => join(folder, name));
  const bytes = Buffer.from([255, 188, 0, 51, 9, 99, 200, 0]);
  await sharp(bytes, { raw: { width: 2, height: 1, channels: 4 } }).toFile(png);
  await post(png, { outputs: [copy, exr] });
  await post(exr, { outputs: [back] });
  t.deepEqual(await sharp(copy).raw().toBuffer(), bytes);
  allNear(t, (await readImage(exr)).color, [0.2, 0.1, 0, 0, 0, 0], 1e-3);
  t.deepEqual([...(await sharp(back).raw().toBuffer())], [255, 188, 0, 51, 0, 0, 0, 0]);
});

test('what cannot go out is named', async (t) => {
  const [input, output] = ['in.exr', 'out.pfm'].map((name) => join(scratchFolder(t), name));
  await writeImage(input, frameOf({ alpha: new Float32Array(3), channels: { Z: new Float32Array(3) } }));
  const crop = (frame) => ({ ...frame, width: 1, color: frame.color.slice(0, 3) });
  for (const options of [{ outputs: [output] }, { post: [crop] }]) {
    const warnings = [];
    await post(input, { ...options, onWarning: ({ message }) => warnings.push(message) });
    t.regex(warnings.join(), /alpha, Z/);
  }
});
