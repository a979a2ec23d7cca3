// Two one-thread workers against two local threads, by the wall clock: it needs two idle cores and redis-server.
// Then what a round at 1080p costs the client and Redis, in bytes and processor time, which a busy machine spares.
import { join } from 'node:path';
import { renderRounds } from 'lumenflow';
import { SCHEDULES } from '../dist/integrators/table.js';
import { bytesMoved, startRedis, startWorker } from '../test/support/redis.js';
import { interleaved, row } from './support/figures.js';
import { ourRender } from './support/programs.js';

const PATH_SECONDS = 60;
const OTHER_SECONDS = 5;
const ROUNDS = 2;

/** Runs `work` with a Redis and two one-thread workers. */
export async function onFarm(work) {
  const redis = await startRedis();
  const workers = await Promise.all([startWorker(redis.url), startWorker(redis.url)]);
  return work(redis).finally(() => Promise.all([redis, ...workers].map((each) => each.stop())));
}

async function speedRow({ url }, scene, integrator, seeds) {
  const probe = await ourRender(scene, { integrator, threads: 2, flags: ['--time', '3s'] });
  const seconds = integrator === 'path' ? PATH_SECONDS : OTHER_SECONDS;
  const spp = Math.max(1, Math.round((probe.stats.spp * seconds) / probe.stats.renderSeconds));
  const rateWith = (flags) => async (seed) =>
    (await ourRender(scene, { integrator, seed, spp, threads: 2, flags })).stats.samplesPerSecond / 1e3;
  const [farm, local] = await interleaved(seeds, [rateWith(['--farm', url]), rateWith([])]);
  return row(`farm of two, ${integrator}`, 'two local threads', farm, local, 'k samples/s');
}

async function spent(redis) {
  const { user, system } = process.cpuUsage();
  const times = (await redis.client.info('cpu')).matchAll(/used_cpu_(?:sys|user):([\d.]+)/g);
  const server = [...times].reduce((sum, [, seconds]) => sum + Number(seconds), 0);
  // Whatever Redis receives, from either side, crosses the client's link once.
  return { client: (user + system) / 1e6, server, megabytes: (await bytesMoved(redis)).received / 1e6 };
}

/** For a round of one pass, after the first. This process is the client. */
export async function costRows(redis, scene, integrator) {
  const marks = [];
  const options = { integrator, farm: redis.url, size: [1920, 1080], roundSpp: 1, spp: ROUNDS + 2 };
  await renderRounds(scene, options).forEach(() => void marks.push(spent(redis)));
  const [first, last] = await Promise.all([marks[0], marks[ROUNDS]]);
  const each = (name) => (last[name] - first[name]) / ROUNDS;
  return [
    { measure: `1080p round, ${integrator}: through the client`, ours: each('megabytes'), unit: 'MB' },
    { measure: `1080p round, ${integrator}: the client’s processor`, ours: each('client'), unit: 's' },
    { measure: `1080p round, ${integrator}: Redis’s processor`, ours: each('server'), unit: 's' },
  ];
}

export default function farm({ shared, seeds }) {
  const scene = join(shared, 'references/cornell-box/scene.json');
  return onFarm(async (redis) => {
    const rows = [];
    for (const integrator of Object.keys(SCHEDULES)) {
      rows.push(await speedRow(redis, scene, integrator, integrator === 'path' ? seeds : 1));
    }
    for (const integrator of ['path', 'light', 'sppm']) rows.push(...(await costRows(redis, scene, integrator)));
    return rows;
  });
}
