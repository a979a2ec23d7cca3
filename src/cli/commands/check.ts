import { Command } from 'commander';
import { buildBvh, decodeScene } from '../../index.js';
import { type Flags, optionsOf, withSceneFlags, withVoiceFlags } from '../flags.js';
import { counted, printable, Voice } from '../voice.js';

async function run(file: string, flags: Flags): Promise<void> {
  const voice = new Voice(flags);
  const options = optionsOf(flags, voice);
  const { loaded, triangles, lightCount } = buildBvh(await decodeScene(file, options), options.onWarning);
  const { shapes, film, integrator } = loaded.scene;
  if (lightCount === 0) voice.warn({ file, message: 'has no light' });
  const counts = { shape: shapes.length, triangle: triangles, light: lightCount, image: loaded.bitmaps.size };
  const contents = Object.entries(counts)
    .map(([noun, count]) => counted(count, noun))
    .join(', ');
  if (!voice.quiet)
    console.log(printable(`${file}: ok: ${contents}; ${film.width}x${film.height}, ${integrator.type}`));
}

export const checkCommand = withVoiceFlags(withSceneFlags(new Command('check')))
  .description('load everything and report each problem, without rendering')
  .argument('<scene>')
  .action(run);
