// Runs whole renders, ours and Tungsten's, as processes, and times them alike.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { readImage } from 'lumenflow';

export const MAIN = fileURLToPath(new URL('../../dist/bin/lumenflow.js', import.meta.url));

/** Processor seconds of all finished children, where the system tells; fields 16 and 17 of proc(5), in ticks. */
function childrenSeconds() {
  if (!existsSync('/proc/self/stat')) return undefined;
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

/** `share` is how much of one core the program got: 1, unless something else was running. */
export async function timed(program, args, options = {}) {
  const [before, start] = [childrenSeconds(), performance.now()];
  const { stdout } = await promisify(execFile)(program, args, { maxBuffer: 2 ** 28, ...options });
  const seconds = (performance.now() - start) / 1000;
  return { stdout, seconds, share: before === undefined ? 1 : Math.min(1, (childrenSeconds() - before) / seconds) };
}

export async function inScratch(work) {
  const folder = await mkdtemp(join(tmpdir(), 'lumenflow-bench-'));
  return work(folder).finally(() => rm(folder, { recursive: true, force: true }));
}

/** Flags with which each pixel takes just the samples that are counted, as in the peers. For `path` alone. */
export const UNSPLIT = ['--set', 'integrator.splitting=false'];

/** The `seconds` are from the first ray to the last, and the `wholeSeconds` those of the process. */
export function ourRender(
  scene,
  { spp, size, seed = 1, threads = 1, integrator = 'path', sampler = 'sobol', flags = [], main = MAIN },
) {
  return inScratch(async (folder) => {
    const settings = {
      spp,
      seed,
      threads,
      integrator,
      sampler,
      size: size?.join('x'),
      stats: 'stats.json',
      output: 'out.pfm',
    };
    const args = Object.entries(settings).flatMap(([name, value]) =>
      value === undefined ? [] : [`--${name}`, String(value)],
    );
    const { share, seconds: wholeSeconds } = await timed(
      process.execPath,
      [main, 'render', scene, '-q', ...args, ...flags],
      { cwd: folder },
    );
    const stats = JSON.parse(await readFile(join(folder, 'stats.json')));
    return {
      frame: await readImage(join(folder, 'out.pfm')),
      stats,
      wholeSeconds,
      seconds: stats.renderSeconds * (threads === 1 ? share : 1),
    };
  });
}

const SECONDS_IN = { d: 86_400, h: 3600, m: 60, s: 1, ms: 0.001 };

/** The same of Tungsten, on one thread and without adaptive sampling. `integrator` overrides the scene's fields. */
export function tungstenRender(
  program,
  scene,
  { spp, size, seed = 1, sobol = true, step = spp, integrator = { type: 'path_tracer' } },
) {
  return inScratch(async (folder) => {
    const json = JSON.parse(await readFile(scene));
    json.integrator = { ...json.integrator, ...integrator };
    json.camera = { ...json.camera, resolution: size ?? json.camera.resolution };
    json.renderer = {
      spp,
      spp_step: step,
      adaptive_sampling: false,
      stratified_sampler: sobol,
      hdr_output_file: 'out.pfm',
    };
    await writeFile(join(folder, 'scene.json'), JSON.stringify(json));
    const args = ['-t', '1', '-s', String(seed), '-i', dirname(scene), '-d', folder, join(folder, 'scene.json')];
    // Its photon mappers have a race between threads that crashes some runs before they start.
    const attempt = (left) =>
      timed(program, args, { cwd: folder }).catch((error) =>
        error.signal === 'SIGSEGV' && left > 1 ? attempt(left - 1) : Promise.reject(error),
      );
    const { stdout, share } = await attempt(8);
    const parts = [...stdout.match(/Render time (.*)/)[1].matchAll(/([\d.]+)(ms|[dhms])/g)];
    const seconds = parts.reduce((sum, [, amount, unit]) => sum + amount * SECONDS_IN[unit], 0);
    return { frame: await readImage(join(folder, 'out.pfm')), seconds: seconds * share };
  });
}

const FOOTPRINT = `const { render } = await import(${JSON.stringify(new URL('../../dist/index.js', import.meta.url).href)});
await render(process.argv[1], JSON.parse(process.argv[2]));
const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
// On Linux, maxRSS starts at the parent's size; VmHWM does not.
const status = await (await import('node:fs/promises')).readFile('/proc/self/status', 'utf8').catch(() => '');
console.log(JSON.stringify({ megabytes: (status.match(/VmHWM:\\s*(\\d+)/)?.[1] ?? maxRSS) / 1e3, seconds: (userCPUTime + systemCPUTime) / 1e6 }));`;

/** The peak memory and the processor time of a process that makes one render through the library. */
export async function footprint(scene, options) {
  const args = ['--input-type=module', '-e', FOOTPRINT, scene, JSON.stringify(options)];
  return JSON.parse((await timed(process.execPath, args)).stdout);
}
