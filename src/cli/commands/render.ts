import { Command } from 'commander';
import { debugPixel, type PixelPath, type Round, renderRounds, type Vec3 } from '../../index.js';
import { onInterruption } from '../exit.js';
import { type Flags, optionsOf, withRenderFlags } from '../flags.js';
import { counted, Logger, printable } from '../logger.js';
import { wholes } from '../parsers.js';
import { clockTime, rate, showProgress } from '../progress.js';

interface RenderFlags extends Flags {
  readonly debugPixel?: [number, number];
}

const shown = (values: Vec3): string => `(${values.map((value) => Number(value.toPrecision(5))).join(', ')})`;

function printPath({ radiance, vertices }: PixelPath, sample: number): void {
  console.log(`sample ${sample}: radiance ${shown(radiance)}`);
  for (const [index, { event, shape, position, direction, throughput }] of vertices.entries()) {
    const where = [event, shape, position && `at ${shown(position)}`].filter(Boolean).join(' ');
    console.log(
      printable(`  vertex ${index + 1}: ${where}, along ${shown(direction)}, throughput ${shown(throughput)}`),
    );
  }
}

function report({ stats, files }: Round, log: Logger): void {
  const { spp, rounds, renderSeconds, loadSeconds, samplesPerSecond, triangles, rays, counters } = stats;
  log.debug(`${triangles} triangles, loaded in ${clockTime(loadSeconds)}; ${rays} rays`);
  for (const [name, value] of Object.entries(counters)) log.debug(`${name}: ${value}`);
  log.info(`${spp} spp in ${counted(rounds, 'round')}, ${clockTime(renderSeconds)}, ${rate(samplesPerSecond)}`);
  if (files.length > 0) log.info(`wrote ${files.join(', ')}`);
}

/** A checkpoint keeps the layers too, and a post-processor may read them. */
function losesLayers({ aov, output, checkpoint, post }: Flags): boolean {
  return Boolean(aov && output && !checkpoint && !post) && !output?.some((file) => /\.exr$/i.test(file));
}

async function run(scene: string, { debugPixel: pixel, ...flags }: RenderFlags): Promise<void> {
  const log = new Logger(flags);
  const options = optionsOf(flags, log);
  if (pixel) {
    (await debugPixel(scene, pixel, options)).forEach(printPath);
    if (!flags.output) return;
  }
  if (losesLayers(flags)) log.warn({ field: 'aov', message: 'only an EXR holds layers; add -o FILE.exr' });
  const signal = onInterruption();
  const display = await showProgress(log);
  const onResume = (file: string, spp: number): void =>
    log.info(spp > 0 ? `going on from ${spp} spp in ${file}` : `nothing to resume in ${file}; starting afresh`);
  try {
    await renderRounds(scene, { ...options, signal, onResume, onProgress: display.update }).forEach((round) => {
      log.debug(`round ${round.stats.rounds} ended at ${round.stats.spp} spp`);
      if (!round.final) return;
      display.stop();
      report(round, log);
    });
  } finally {
    display.stop();
  }
}

export const renderCommand = withRenderFlags(new Command('render'))
  .description('render a scene, a model or a zip bundle')
  .argument('<scene>')
  .option('-d, --debug-pixel <X,Y>', 'print that pixel’s paths; render only if -o is given too', wholes('X,Y', ','))
  .action(run);
