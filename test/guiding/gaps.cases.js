import test from 'ava';
import { compareFrames } from 'lumenflow';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { rendererHere } from '../support/render-here.js';
import { grey, overPlane } from '../support/scenes.js';

const UNSPLIT = { 'integrator.splitting': false };
const flat = (material, [x, y, z], [width, depth], more) => ({
  type: 'quad',
  material,
  transform: { translate: [x, y, z], scale: [width, 1, depth] },
  ...more,
});
const glowing = (radiance) => ({ emission: { radiance }, flipNormals: true });
/** A black roof at y = 2, with a slot along z. */
const roof = (slot) => [-1, 1].map((side) => flat(grey(0), [side * (50 + slot / 2), 2, 0], [100, 400]));
const under = (shapes) => {
  const scene = overPlane(grey(0.5), [], { film: { width: 32, height: 32, filter: { type: 'box' } } });
  return { ...scene, camera: { ...scene.camera, fov: 90 }, shapes: [...scene.shapes, ...shapes] };
};

test.serial('the guide fits a thin slot with a light well behind it, from all over the floor', async (t) => {
  const SLOT = 0.04;
  const RADIANCE = 100;
  const scene = under([...roof(SLOT), flat(grey(0), [0, 6, 0], [8, 400], glowing(RADIANCE))]);
  const set = { 'integrator.lightSampling': false };
  // The form factor of an endless strip is half the difference of the sines to its edges.
  const sine = (x) => x / Math.hypot(x, 2);
  const floorAt = (x) => 0.5 * RADIANCE * 0.5 * (sine(x + SLOT / 2) - sine(x - SLOT / 2));
  const columns = Array.from({ length: 32 }, (_, column) => floorAt((column + 0.5) / 16 - 1));
  const cost = async (integrator, more) => {
    const frame = (await rendererHere(scene, { integrator, set: { ...set, ...more } }))(64);
    const truth = { ...frame, color: frame.color.map((_, index) => columns[Math.floor(index / 3) % 32]) };
    return compareFrames(frame, truth).relMse * frame.counters.rays;
  };
  const gain = (await cost('path', UNSPLIT)) / (await cost('guided'));
  t.true(gain > 100, `only ${gain} times less error for each ray`);
  const mean = columns.reduce((sum, each) => sum + each) / 32;
  agrees(t, await overSeeds(scene, { integrator: 'guided', set, spp: 8 * 16, seeds: 16 }), mean, 0.01);
});

test.serial('skipped and repeated shadow rays keep the light of a room that is mostly in shadow', async (t) => {
  const lamp = flat(grey(0), [0, 4, 0], [1, 1], glowing(200));
  const ball = { type: 'sphere', center: [1.2, 1, 0], radius: 0.7, material: grey(0.8) };
  const scene = under([...roof(0.2).map((half) => ({ ...half, material: grey(0.8) })), lamp, ball]);
  const options = { size: [16, 16], columns: 4, seeds: 16 };
  const expected = await overSeeds(scene, { ...options, integrator: 'path', set: UNSPLIT, spp: 256 * 16 });
  agrees(t, await overSeeds(scene, { ...options, integrator: 'guided', spp: 64 * 16 }), expected, 0.04);
});
