import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import test from 'ava';
import { InputError, RenderError } from '../../dist/domain/errors.js';
import { resolvePost } from '../../dist/stages/post-process/resolve.js';
import { scratchFolder } from '../images/support.js';
import { greys, recorder, reds, run } from './support.js';

const addOne = async (frame) => ({ ...frame, color: frame.color.map((c) => c + 1) });

async function moduleOf(t, source) {
  const file = join(await scratchFolder(t), 'my step.mjs');
  await writeFile(file, source);
  return file;
}

test('strings, objects and functions run in order', async (t) => {
  t.deepEqual(reds(await run(greys(1), ['exposure=2', addOne, { type: 'exposure', scale: 10 }])), [30]);
});

test('each way to write options means what the object does', async (t) => {
  const frame = greys(0.1, 2, 5, 0.3);
  for (const [spec, step] of [
    ['resize=2x3', { type: 'resize', width: 2, height: 3 }],
    ['resize=height=3,width=2', { type: 'resize', width: 2, height: 3 }],
    ['tonemap=agx,exposure=2,encode=false', { type: 'tonemap', curve: 'agx', exposure: 2, encode: false }],
    ['bloom=strength=0.1,radius=0.2', { type: 'bloom', strength: 0.1, radius: 0.2 }],
    ['flip=horizontal', { type: 'flip', horizontal: true }],
    ['exposure=peak', { type: 'exposure', scale: 'peak' }],
  ]) {
    t.deepEqual(await run(frame, spec), await run(frame, step), spec);
  }
});

test('a module gets its options and declares the AOVs that it needs', async (t) => {
  const file = await moduleOf(
    t,
    `export const needs = ['depth'];
     export default (frame, { by, name, on }) => ({ ...frame, color: frame.color.map((c) => c + by + name.length + on) });`,
  );
  const spec = `${file}=by=0.5,name=abc,on`;
  t.deepEqual(reds(await run(greys(1), spec)), [5.5]);
  const needsSamples = Object.assign((frame) => frame, { needs: ['samples'] });
  const { needs } = await resolvePost([spec, needsSamples, 'save-gbuffer=normal=n.png'], recorder());
  t.deepEqual(needs, ['normal', 'depth', 'samples']);
});

test('a bad step is refused before anything runs, with its cause', async (t) => {
  for (const [spec, message] of [
    ['denoize', /did you mean "denoise"/],
    ['tonemap=asec', /tonemap=asec: curve: .*aces/],
    ['bloom=strenght=1', /did you mean "strength"/],
    ['bloom=2', /strength: .*found 2/],
    ['resize=640', /height: is missing/],
    ['resize=60000x60000', /the limit is/],
    ['save=a.tiff', /a\.tiff: .*\.png/],
    ['./missing.mjs', /missing\.mjs: no such/],
    [await moduleOf(t, 'export default ('), /my step\.mjs: .*cannot be loaded/],
    [await moduleOf(t, 'export const step = 1'), /must export a function/],
    [Object.assign(() => {}, { needs: ['colour'] }), /needs must be a list/],
    [{ type: './grain.mjs' }, /number 1: type: expected/],
  ]) {
    await t.throwsAsync(resolvePost([spec], recorder()), { instanceOf: InputError, message });
  }
});

test('a step that throws or returns a wrong shape is named', async (t) => {
  for (const [step, message] of [
    [() => Promise.reject(new Error('no grain')), /^post-processor grain failed: no grain$/],
    [() => {}, /^post-processor grain did not return a frame: .*found nothing/],
    [(frame) => ({ ...frame, width: 2 }), /color has 3 values, but 2x1 needs 6/],
    [(frame) => ({ ...frame, color: [1, 2, 3] }), /color must be a Float32Array/],
    [(frame) => ({ ...frame, depth: frame.color }), /depth has 3 values/],
  ]) {
    const grain = (frame) => step(frame);
    await t.throwsAsync(run(greys(1), ['flip', grain]), { instanceOf: RenderError, message });
  }
});

test('a step that writes to its input does not reach the caller’s frame', async (t) => {
  const frame = greys(1);
  t.deepEqual(reds(await run(frame, (own) => ({ ...own, color: own.color.fill(7) }))), [7]);
  t.deepEqual(frame, greys(1));
});
