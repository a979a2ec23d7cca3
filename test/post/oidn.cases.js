import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import test from 'ava';
import { InputError, RenderError } from '../../dist/domain/errors.js';
import { compareFrames } from '../../dist/stages/compare.js';
import { findOidn } from '../../dist/stages/post-process/oidn/library.js';
import { scratchFolder } from '../images/support.js';
import { needs } from '../support/needs.js';
import { noisyScene } from './noisy-scene.js';
import { recorder, run } from './support.js';

function pointAt(t, path) {
  const before = process.env;
  process.env = { ...before, LUMENFLOW_OIDN: path };
  t.teardown(() => {
    process.env = before;
  });
}

test.serial(
  'without the library, the command is told how to get it and a scene gets the built-in denoiser',
  async (t) => {
    pointAt(t, await scratchFolder(t));
    const { noisy } = noisyScene(16, 16);
    await t.throwsAsync(run(noisy, 'oidn'), { instanceOf: InputError, message: /conda-forge openimagedenoise/ });
    const context = recorder();
    t.deepEqual(await run(noisy, { type: 'oidn' }, context), await run(noisy, 'denoise'));
    t.regex(context.warnings[0].message, /not found.*stands in/);
  },
);

test.serial('a file that is no library is an error that names the step', async (t) => {
  const file = join(await scratchFolder(t), 'libOpenImageDenoise.so.2');
  await writeFile(file, 'text');
  pointAt(t, file);
  await t.throwsAsync(run(noisyScene(4, 4).noisy, 'oidn'), {
    instanceOf: RenderError,
    message: /^post-processor oidn failed/,
  });
});

needs('Open Image Denoise', findOidn() !== undefined)('oidn removes noise, but not where `keep` is set', async (t) => {
  const { noisy, clean } = noisyScene(64, 48);
  const keep = new Float32Array(64 * 48).fill(1, 0, 4);
  const result = await run({ ...noisy, keep }, 'oidn');
  t.true(compareFrames(result, clean).relMse < compareFrames(noisy, clean).relMse / 3);
  t.deepEqual(result.color.subarray(0, 12), noisy.color.subarray(0, 12));
});
