import { Command } from 'commander';
import { buildBvh, decodeScene } from '../../index.js';
import { type Flags, optionsOf, withLogFlags, withSceneFlags } from '../flags.js';
import { counted, Logger, printable } from '../logger.js';

async function run(file: string, flags: Flags): Promise<void> {
  const log = new Logger(flags);
  const options = optionsOf(flags, log);
  const { loaded, triangles, lightCount } = buildBvh(await decodeScene(file, options), options.onWarning);
  const { shapes, film, integrator } = loaded.scene;
  if (lightCount === 0) log.warn({ file, message: 'has no light' });
  const counts = { shape: shapes.length, triangle: triangles, light: lightCount, image: loaded.bitmaps.size };
  const contents = Object.entries(counts)
    .map(([noun, count]) => counted(count, noun))
    .join(', ');
  if (!flags.quiet)
    console.log(printable(`${file}: ok: ${contents}; ${film.width}x${film.height}, ${integrator.type}`));
}

export const checkCommand = withLogFlags(withSceneFlags(new Command('check')))
  .description('load everything and report each problem, without rendering')
  .argument('<scene>')
  .action(run);
