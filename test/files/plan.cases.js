// No output replaces an input or another output, and a name that nobody gave replaces only Lumenflow's own picture.
import {
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import test from 'ava';
import {
  animate,
  decodeScene,
  diff,
  merge,
  post,
  readImage,
  render,
  renderRounds,
  writeImage,
  writeScene,
} from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import sharp from 'sharp';
import { zip } from '../loading/support.js';
import { foreignPng, project, SMALL, snapshot } from './support.js';

test.serial('a file is known through links, folders that are links and letter case', async (t) => {
  const { at, folder } = await project(t);
  symlinkSync('model.png', at('soft.png'));
  linkSync(at('model.png'), at('hard.png'));
  symlinkSync('.', at('here'));
  symlinkSync('new.png', at('dangling.png'));
  const before = readFileSync(at('model.png'));
  const lists = [['soft.png'], ['hard.png'], ['here/model.png'], ['MODEL.png'], ['new.png', 'dangling.png']];
  for (const names of [...lists, ['sub/a.png', 'here/sub/A.png']]) {
    const outputs = names.map((name) => `${folder}/${name}`);
    await t.throwsAsync(render(at('scene.json'), { outputs }), { name: 'InputError', message: /already, as / });
  }
  t.deepEqual(readFileSync(at('model.png')), before);
});

test.serial('the library keeps to the same rule, and says so before it builds anything', async (t) => {
  const { at, folder } = await project(t);
  const small = { size: [4, 4], spp: 1, threads: 1 };
  await render(at('scene.json'), { ...small, checkpoint: at('state.exr') });
  writeFileSync(at('bundle.zip'), zip({ 's.json': '{"shapes": []}' }));
  copyFileSync(at('sky.pfm'), at('sky5.pfm'));
  const before = snapshot(folder);
  const stages = { buildBvh: () => t.fail('it built the scene') };
  const value = { shapes: [{ type: 'mesh', file: 'model.obj' }] };
  const frames = { ...small, stages, orbit: true, restart: true, env: at('sky5.pfm'), outputs: [at('sky%d.pfm')] };
  const attempts = [
    () => render(value, { baseDir: folder, stages, outputs: [at('model.png')] }),
    () => render(at('bundle.zip'), { stages, stats: at('bundle.zip') }),
    () => animate(at('scene.json'), frames).forEach(() => {}),
    async () => writeScene(at('scene.json'), await decodeScene(at('scene.json'))),
    () => post(at('sky.pfm'), { outputs: [at('sky.pfm')] }),
    () => merge([at('state.exr')], { outputs: [at('state.exr')] }),
    () => diff(at('sky.pfm'), at('sky5.pfm'), { output: at('sky.pfm') }),
  ];
  for (const attempt of attempts) await t.throwsAsync(attempt, { name: 'InputError', message: /already/ });
  t.deepEqual(snapshot(folder), before);
});

test.serial('a default name steps aside for the model’s texture, says so, and stays there', async (t) => {
  const { folder, succeeds } = await project(t);
  const before = snapshot(folder);
  for (const spp of [1, 2]) {
    const { stderr } = await succeeds(`render model.obj ${SMALL} --spp ${spp}`);
    t.regex(
      stderr,
      /model\.png: is an input, so the picture goes to model-render\.png\n[\s\S]*wrote model-render\.png/,
    );
  }
  const { 'model-render.png': picture, ...rest } = snapshot(folder);
  t.truthy(picture);
  t.deepEqual(rest, before);
});

test.serial('a default name replaces only a picture that is as Lumenflow wrote it', async (t) => {
  const { at, folder } = await project(t);
  const fileOf = async (source) =>
    (await lastValueFrom(renderRounds(at(source), { size: [4, 4], spp: 1, threads: 1, outputDir: folder }))).files[0];
  t.is(await fileOf('scene.json'), at('scene.png'));
  t.is(await fileOf('scene.json'), at('scene.png'));
  const retouched = await sharp(at('scene.png')).flip().keepMetadata().png().toBuffer();
  writeFileSync(at('scene.png'), retouched);
  writeFileSync(at('scene-render.png'), await foreignPng());
  t.is(await fileOf('scene.json'), at('scene-render-2.png'));
  t.deepEqual(readFileSync(at('scene.png')), retouched);

  await writeImage(at('model.png'), await readImage(at('model.png')));
  t.is(await fileOf('model.obj'), at('model-render.png'), 'a texture stays, whoever wrote it');
  rmSync(at('model.png'));
  t.is(await fileOf('model.obj'), at('model-render.png'), 'the picture must not become the missing texture');
});

test.serial('the picture that is rescued from a failing post-processor replaces no file of the user’s', async (t) => {
  const { at } = await project(t);
  writeFileSync(at('out.unprocessed.exr'), 'mine');
  const options = { size: [4, 4], spp: 1, threads: 1, outputs: [at('out.png')], post: [() => undefined] };
  await t.throwsAsync(render(at('scene.json'), options), { message: /is in .*out\.unprocessed-render\.exr/ });
  t.is(readFileSync(at('out.unprocessed.exr'), 'utf8'), 'mine');
});

test.serial('convert replaces only the assets of the scene that it replaces', async (t) => {
  const { at } = await project(t);
  const convert = async (from) => writeScene(at('out.json'), await decodeScene(at(from)));
  t.is(await convert('scene.json'), at('out-assets'));
  t.is(await convert('scene.json'), at('out-assets'));
  renameSync(at('out.json'), at('kept.json'));
  t.is(await convert('kept.json'), at('out-assets-2'));
  rmSync(at('out.json'));
  t.is(await convert('scene.json'), at('out-assets-3'));
});

test.serial('renderings that name no files get one each', async (t) => {
  const { at } = await project(t);
  mkdirSync(at('out'));
  const scene = { film: { width: 2, height: 2 }, renderings: [{ post: [] }, { post: [{ type: 'flip' }] }] };
  await render(scene, { spp: 1, threads: 1, outputDir: at('out') });
  t.true(['render.png', 'render-2.png'].every((name) => existsSync(at(`out/${name}`))));
});
