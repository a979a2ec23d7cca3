// Work from before a correction of its picture is never mixed with later work. All other stored work goes on.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { animate, InputError, merge, post, render } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { CORRECTIONS } from '../../dist/pipeline/checkpoint/corrections.js';
import { readCheckpoint, writeCheckpoint } from '../../dist/pipeline/checkpoint/store.js';
import { ACES_CG, taggedExr } from '../images/tagged-exr.js';
import { scratchFolder } from '../support/command.js';
import { WHITE_SKY } from '../support/scenes.js';

const sceneOf = (material) => ({
  camera: {},
  film: { width: 4, height: 4 },
  shapes: [{ type: 'sphere', center: [0, 0, -3], material }],
  lights: WHITE_SKY,
});

const PLAIN = sceneOf({ type: 'lambert', emission: { radiance: 2 } });
const FADED = sceneOf({ type: 'lambert', emission: { radiance: 2 }, opacity: 0.5 });
const face = (indices, albedo) => ({
  ...{ type: 'mesh', positions: [-9, -9, -3, 9, -9, -3, 0, 9, -3], indices },
  material: { type: 'lambert', albedo },
});
const SHEET = { ...PLAIN, shapes: [face([0, 2, 1], 0.1), face([0, 1, 2], 0.9)] };

/** Renders into checkpoints of a folder. An `old` one is as a version without the table of corrections left it. */
function checkpointsIn(t) {
  const folder = scratchFolder(t);
  const go = (scene, checkpoint, options) =>
    render(scene, { spp: 2, threads: 1, baseDir: folder, checkpoint, ...options });
  async function current(scene, seed, options) {
    const file = join(folder, `${seed}.ckpt`);
    await go(scene, file, { seed, spp: 1, ...options });
    return file;
  }
  async function old(scene, seed, options) {
    const file = await current(scene, seed, options);
    const stored = await readCheckpoint(file);
    for (const { key } of CORRECTIONS) delete stored.fingerprint[key];
    await writeCheckpoint(file, stored);
    return file;
  }
  async function resumes(scene, file, options) {
    let passes = 0;
    await go(scene, file, { ...options, onResume: (_, spp) => (passes = spp) });
    t.is(passes, 1);
  }
  async function refused(scene, file, message, options) {
    const before = readFileSync(file);
    await t.throwsAsync(go(scene, file, options), { instanceOf: InputError, message });
    t.deepEqual(readFileSync(file), before);
  }
  return { folder, go, current, old, resumes, refused };
}

test.serial('a checkpoint from before a correction of its picture opens, and does not resume', async (t) => {
  const { go, old, resumes, refused } = checkpointsIn(t);
  const file = await old(FADED, 0);
  await refused(FADED, file, /earlier version.*: emission now follows opacity[^.]*\. It still opens.*--restart/);
  await refused(FADED, file, /emission now follows.*also differs in the seed/, { seed: 3 });
  t.is((await post(file)).width, 4);
  await go(FADED, file, { restart: true, spp: 1 });
  await resumes(FADED, file);
});

test.serial('it merges with others of its time, and with no newer one, in any order', async (t) => {
  const { current, old } = checkpointsIn(t);
  const [a, b, newer] = [await old(FADED, 0), await old(FADED, 1), await current(FADED, 2)];
  t.is((await merge([a, b])).width, 4);
  for (const files of [
    [a, newer],
    [newer, a],
    [a, b, newer],
  ]) {
    await t.throwsAsync(merge(files), { message: /0\.ckpt: was made by an earlier.*emission.*not with .*2\.ckpt/ });
  }
});

test.serial('an older checkpoint that no correction affects resumes, and merges with a new one', async (t) => {
  const { current, old, resumes } = checkpointsIn(t);
  const file = await old(PLAIN, 0);
  t.is((await merge([file, await current(PLAIN, 1)])).width, 4);
  await resumes(PLAIN, file);
  const normals = { integrator: 'normals', seed: 2 };
  await resumes(FADED, await old(FADED, 2, normals), normals);
});

test.serial(
  'a scene that is now read differently is not put down to the user, and an edit not to a correction',
  async (t) => {
    const { current, old, refused } = checkpointsIn(t);
    const principled = sceneOf({ type: 'principled' });
    await refused(principled, await old(PLAIN, 0), /^(?!.*differs).*glTF materials are now/);
    await refused(FADED, await current(PLAIN, 1), /^(?!.*earlier).*differs in its shapes/, { seed: 1 });
    await refused(sceneOf({ type: 'mirror' }), await old(PLAIN, 2), /differs in its shapes.*may have read/, {
      seed: 2,
    });
  },
);

test.serial('each correction names itself', async (t) => {
  const { folder, old, refused } = checkpointsIn(t);
  const model = join(folder, 'sheet.obj');
  writeFileSync(model, 'v -9 -9 -3\nv 9 -9 -3\nv 0 9 -3\nf 1 2 3\n');
  const scenes = {
    'a studio': model,
    'subsurface scattering': sceneOf({ type: 'dielectric', subsurface: { distance: 0.1 } }),
    'back to back': SHEET,
  };
  for (const [seed, [reason, scene]] of Object.entries(scenes).entries()) {
    const options = { seed, size: [4, 4] };
    await refused(scene, await old(scene, seed, options), new RegExp(`corrected since: [^;]*${reason}[^;]*$`), options);
  }
});

test.serial('the chromaticities of an EXR stand in the way only where it gives a colour', async (t) => {
  const { folder, current, old, resumes, refused } = checkpointsIn(t);
  const tag = (space) => writeFileSync(join(folder, 'a.exr'), taggedExr({ R: 0.5, G: 0.3, B: 0.1 }, space));
  const map = { type: 'bitmap', file: 'a.exr' };
  const [painted, rough] = [sceneOf({ type: 'lambert', albedo: map }), sceneOf({ type: 'conductor', roughness: map })];
  tag(undefined);
  const files = [await old(painted, 0), await old(rough, 1), await current(painted, 2)];
  tag(ACES_CG);
  await refused(painted, files[0], /^(?!.*differs).*converted from its chromaticities/);
  await resumes(rough, files[1], { seed: 1 });
  await refused(painted, files[2], /^(?!.*earlier).*differs in its textures/, { seed: 2 });
});

test.serial('the saved frames of an animation are refused likewise, also where only rays can tell', async (t) => {
  const { folder } = checkpointsIn(t);
  const options = { orbit: true, frames: 1, spp: 1, threads: 1, outputs: [join(folder, '%d.pfm')] };
  const frames = () => lastValueFrom(animate(SHEET, options));
  await frames();
  t.is((await frames()).stats, undefined);
  const file = join(folder, '.0.pfm.settings');
  const record = JSON.parse(readFileSync(file, 'utf8'));
  for (const { key } of CORRECTIONS) delete record[key];
  writeFileSync(file, JSON.stringify(record));
  await t.throwsAsync(frames, { message: /back to back[^.]*\. To go on, add --restart/ });
});
