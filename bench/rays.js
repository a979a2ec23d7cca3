// Closest hits of incoherent rays, and the build of a tree, against Embree and three-mesh-bvh. One thread, processor
// time, the same triangles and rays for all. Our figure includes filling in each hit's `Surface`.

import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Layout } from '../dist/runtime/layout.generated.js';
import { buildThreadsRow } from './build-threads.js';
import { build, cpuSeconds, dragon, incoherentRays, millionsOf, staircase } from './rays-scenes.js';
import { median, row } from './support/figures.js';

const RAYS = 500_000;
const REPEATS = 5;
/** It is slow, so each repeat takes a different share of the rays. */
const THREE_RAYS = RAYS / REPEATS;
/** Few enough rays a call that V8 gets to swap in its optimised code. */
const BATCH = 1000;

/** The path of the compiled driver, or undefined without g++ and Embree. */
function compileDriver(folder) {
  const source = fileURLToPath(new URL('embree-driver.cpp', import.meta.url));
  const driver = join(folder, 'embree-driver');
  const links = (library) => spawnSync('g++', ['-O2', '-std=c++17', source, '-o', driver, library]).status === 0;
  return ['-lembree4', '-lembree3'].some(links) ? driver : undefined;
}

async function embreeOn(driver, folder, mesh, rays) {
  if (!driver) return () => undefined;
  const paths = [];
  for (const [name, array] of Object.entries({ positions: mesh.positions, indices: mesh.indices, rays })) {
    paths.push(join(folder, name));
    await writeFile(paths.at(-1), array);
  }
  return () => JSON.parse(execFileSync(driver, paths, { encoding: 'utf8' }));
}

function oursOn({ heap }, rays) {
  const count = rays.length / 6;
  const records = heap.allocate(count * Layout.Ray.size);
  const at = (index) => records + index * Layout.Ray.size;
  for (let index = 0; index < count; index++) {
    const [origin, direction] = [0, 3].map((start) => rays.subarray(6 * index + start, 6 * index + start + 3));
    heap.write(Layout.Ray, at(index), { origin, direction, tMax: Infinity });
  }
  const [distances, surface] = [heap.allocate(4 * count), heap.create(Layout.Surface, {})];
  const traceAll = () => {
    for (let start = 0; start < count; start += BATCH) {
      heap.kernel.traceRays(at(start), Math.min(BATCH, count - start), distances + 4 * start, surface);
    }
  };
  return () => {
    // The first pass warms the caches, as the driver's does.
    traceAll();
    return {
      trace: cpuSeconds(traceAll),
      hits: heap.view(Float32Array, distances, count).filter(Number.isFinite).length,
    };
  };
}

async function threeOn(mesh, rays) {
  const packages = await Promise.all([import('three'), import('three-mesh-bvh')]).catch(() => undefined);
  if (!packages) return () => undefined;
  const [{ BufferAttribute, BufferGeometry, DoubleSide, Ray }, { MeshBVH, SAH }] = packages;
  const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(mesh.positions, 3));
  const tree = new MeshBVH(geometry.setIndex(new BufferAttribute(mesh.indices.slice(), 1)), { strategy: SAH });
  const ray = new Ray();
  const traceShare = (repeat) => {
    for (let index = repeat * THREE_RAYS; index < (repeat + 1) * THREE_RAYS; index++) {
      ray.origin.fromArray(rays, 6 * index);
      ray.direction.fromArray(rays, 6 * index + 3);
      tree.raycastFirst(ray, DoubleSide);
    }
  };
  traceShare(REPEATS - 1);
  return (repeat) => ({ trace: cpuSeconds(() => traceShare(repeat)) * REPEATS });
}

/** The runners take turns, so that a busy machine slows all alike. Returns each one's median, in millions a second. */
function race(runners, field, amount) {
  const runs = Array.from({ length: REPEATS }, (_, repeat) => runners.map((run) => run(repeat)));
  const [ours, embree] = runs[0];
  if (embree && Math.abs(ours.hits - embree.hits) > RAYS / 1e4) {
    throw new Error(`we found ${ours.hits} hits and Embree ${embree.hits}`);
  }
  return runs[0].map((first, runner) => first && amount / 1e6 / median(runs.map((run) => run[runner][field])));
}

/** `embree: false` leaves Embree out. */
export default async function benchRays({ shared, embree = true }) {
  const folder = await mkdtemp(join(tmpdir(), 'lumenflow-rays-'));
  try {
    const driver = embree && compileDriver(folder);
    const scenes = { dragon: await dragon(shared), staircase: await staircase(shared) };
    const rows = [];
    for (const [name, { mesh, eye }] of Object.entries(scenes)) {
      const built = build(mesh);
      const rays = incoherentRays(built, eye, RAYS);
      const runners = [oursOn(built, rays), await embreeOn(driver, folder, mesh, rays), await threeOn(mesh, rays)];
      const [ours, theirs, three] = race(runners, 'trace', RAYS);
      const measure = `incoherent rays, ${name}`;
      rows.push(row(measure, 'Embree', ours, theirs, 'M rays/s'));
      rows.push(row(measure, 'three-mesh-bvh', ours, three, 'M rays/s'));
    }
    const million = millionsOf(scenes.dragon.mesh, 1);
    const peer = await embreeOn(driver, folder, million, new Float32Array());
    const [ours, theirs] = race([() => ({ build: build(million).seconds, hits: 0 }), peer], 'build', 1e6);
    rows.push(row('BVH build, a million triangles', 'Embree', ours, theirs, 'M triangles/s'));
    rows.push(await buildThreadsRow('a million triangles', million));
    return [...rows, await buildThreadsRow('four million triangles', millionsOf(scenes.dragon.mesh, 4))];
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.table(await benchRays({ shared: process.argv[2] ?? '../shared' }));
}
