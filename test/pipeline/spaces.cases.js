// A picture's space follows from its own camera, whichever other pictures share its scene, its run or its checkpoint.

import { join } from 'node:path';
import test from 'ava';
import {
  buildBvh,
  decodeScene,
  EMPTY_STATE,
  InputError,
  jobOf,
  localPool,
  reconstruct,
  render,
  renderRounds,
  sampleStreams,
  splat,
  trace,
} from 'lumenflow';
import { filter, lastValueFrom, toArray } from 'rxjs';
import { add } from '../../dist/domain/matrix.js';
import { fingerprintOf } from '../../dist/pipeline/checkpoint/fingerprint.js';
import { readCheckpoint, writeCheckpoint } from '../../dist/pipeline/checkpoint/store.js';
import { framesOf } from '../animation/support.js';
import { farmFor } from '../farm/support.js';
import { scratchFolder } from '../support/command.js';
import { cameraAt, cameraOver, cubeRoom, FAR, FILM, farRoom } from '../support/far-scenes.js';
import { bitsOf } from '../support/frames.js';
import { needs } from '../support/needs.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { WHITE_SKY } from '../support/scenes.js';

const OPTIONS = { spp: 64, threads: 1 };
const PLACES = [FAR, [0, 0, 0], [-3e6, 0, 0], FAR];
const ROOMS = { film: FILM, shapes: PLACES.slice(0, 3).map(cubeRoom) };
const seenFrom = (place) => ({ ...ROOMS, camera: cameraAt(place) });

async function areAlone(t, frames, places) {
  t.is(frames.length, places.length);
  for (const [index, frame] of frames.entries()) {
    t.is(bitsOf(frame), bitsOf(await renderHere(seenFrom(places[index]), OPTIONS)), `picture ${index}`);
  }
}

async function renderings(options) {
  const scene = { ...ROOMS, renderings: PLACES.map((place) => ({ camera: cameraAt(place) })) };
  const ends = await lastValueFrom(
    renderRounds(scene, options).pipe(
      filter(({ final }) => final),
      toArray(),
    ),
  );
  return Promise.all(ends.map((round) => round.frame()));
}

const SERIES = [FAR, add(FAR, [0.01, 0, 0]), add(FAR, [0, 0, -0.3]), ...PLACES.slice(1)];

test.serial('alone, each camera sees its room as a furnace', async (t) => {
  for (const place of new Set(SERIES)) agrees(t, await overSeeds(seenFrom(place), { spp: 128 }), 1, 0.02);
});

test.serial('each rendering is precise about its own camera', async (t) => {
  await areAlone(t, await renderings(OPTIONS), PLACES);
});

needs('redis-server')('so it is on a farm', async (t) => {
  const { redis } = await farmFor(t, 1);
  await areAlone(t, await renderings({ ...OPTIONS, farm: redis.url }), PLACES);
});

test.serial('each frame of a series has the bits that it has alone', async (t) => {
  await areAlone(t, await framesOf(SERIES.map(seenFrom), OPTIONS), SERIES);
});

test.serial('executors of one world for cameras far apart can take turns', async (t) => {
  const world = buildBvh(await decodeScene(ROOMS));
  const pool = localPool(1);
  t.teardown(() => pool.close());
  const pictures = [];
  for (const place of PLACES) {
    const job = jobOf(world, (await decodeScene(seenFrom(place))).scene);
    pictures.push({ job, executor: await pool.executorFor(world, job) });
  }
  const frames = [];
  for (const { job, executor } of pictures) {
    let state = EMPTY_STATE;
    while (state.passes < OPTIONS.spp) {
      const batch = sampleStreams(job, state, OPTIONS.spp - state.passes);
      state = splat(job, state, batch, await lastValueFrom(trace(batch, executor).pipe(toArray())));
    }
    frames.push(reconstruct(job, state));
  }
  await areAlone(t, frames, PLACES);
});

/** Leaves a checkpoint as a version without focused spaces wrote it: its fingerprint does not name one. */
async function storedWithoutSpace(t, scene, options) {
  const checkpoint = join(scratchFolder(t), 'a.ckpt');
  await render(scene, { ...options, checkpoint, spp: 2 });
  const stored = await readCheckpoint(checkpoint);
  await writeCheckpoint(checkpoint, {
    ...stored,
    fingerprint: fingerprintOf(await decodeScene(scene, options), stored.job),
  });
  return (spp) => render(scene, { ...options, checkpoint, resume: true, spp });
}

const ON_VAST_GROUND = {
  camera: cameraOver([0, 0, 0], 3, 2),
  film: FILM,
  shapes: [{ type: 'quad', transform: { scale: 1e6 } }, { type: 'cube' }],
  lights: WHITE_SKY,
};

test.serial('a checkpoint whose sums or memory belong to another space is refused', async (t) => {
  for (const [scene, integrator] of [
    [farRoom(), 'path'],
    [ON_VAST_GROUND, 'sppm'],
    [ON_VAST_GROUND, 'guided'],
  ]) {
    const resume = await storedWithoutSpace(t, scene, { integrator, threads: 1 });
    await t.throwsAsync(resume(4), { instanceOf: InputError, message: /differs in its precision/ });
  }
});

test.serial('one whose sums were right, and which remembers no length, goes on', async (t) => {
  const resume = await storedWithoutSpace(t, ON_VAST_GROUND, { threads: 1 });
  t.is(bitsOf(await resume(4)), bitsOf(await render(ON_VAST_GROUND, { spp: 4, threads: 1 })));
});

test.serial('a far room resumes to the bits of one run, and a moved camera is named alone', async (t) => {
  const checkpoint = join(scratchFolder(t), 'a.ckpt');
  const options = { integrator: 'sppm', threads: 1 };
  await render(farRoom(), { ...options, checkpoint, spp: 2 });
  const resumed = await render(farRoom(), { ...options, checkpoint, resume: true, spp: 4 });
  t.is(bitsOf(resumed), bitsOf(await render(farRoom(), { ...options, spp: 4 })));
  const moved = { ...farRoom(), camera: cameraAt([0, 0, 3]) };
  await t.throwsAsync(render(moved, { ...options, checkpoint, resume: true }), { message: /differs in the camera\./ });
});
