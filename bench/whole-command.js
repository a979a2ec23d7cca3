// From the start of the process to the written file.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { dragon } from './rays-scenes.js';
import { interleaved, row } from './support/figures.js';
import { inScratch, MAIN, timed } from './support/programs.js';

const runsPerSecond = (program, args, options) => async () => 1 / (await timed(program, args, options)).seconds;

function objOf({ positions, indices }) {
  const lines = [];
  for (let at = 0; at < positions.length; at += 3)
    lines.push(`v ${[0, 1, 2].map((axis) => (100 * positions[at + axis]).toFixed(5)).join(' ')}`);
  for (let at = 0; at < indices.length; at += 3)
    lines.push(`f ${indices[at] + 1} ${indices[at + 1] + 1} ${indices[at + 2] + 1}`);
  return `${lines.join('\n')}\n`;
}

const DRAGON_SCENE = `size 1280 720
output dragon.png
camera 0 14 30 0 12 0 0 1 0 35
point 20 40 40 0.8 0.8 0.8
point -30 20 20 0.3 0.3 0.4
ambient 0.05 0.05 0.05
diffuse 0.3 0.6 0.4
specular 0.2 0.2 0.2
shininess 40
loadModel dragon.obj
`;

export default function wholeCommand({ shared, cuvcuv, seeds }) {
  return inScratch(async (cwd) => {
    const cornell = [
      MAIN,
      'render',
      join(shared, 'references/cornell-box/scene.json'),
      '--size',
      '64x64',
      '--spp',
      '1',
      '-o',
      'a.png',
    ];
    const [tiny, bare] = await interleaved(3 * seeds, [
      runsPerSecond(process.execPath, cornell, { cwd }),
      runsPerSecond(process.execPath, ['-e', '0']),
    ]);

    await writeFile(join(cwd, 'dragon.obj'), objOf((await dragon(shared)).mesh));
    await writeFile(join(cwd, 'dragon.test'), DRAGON_SCENE);
    const [ours, theirs] = await interleaved(seeds, [
      runsPerSecond(process.execPath, [MAIN, 'render', 'dragon.test', '--threads', '1'], { cwd }),
      cuvcuv && runsPerSecond(cuvcuv, ['dragon.test'], { cwd, env: { ...process.env, OMP_NUM_THREADS: '1' } }),
    ]);
    return [
      row('whole command, Cornell box, 64x64, one sample', 'node -e 0', tiny, bare, 'runs/s'),
      row('whole command, dragon with whitted', 'cuvcuv', ours, theirs, 'runs/s'),
    ];
  });
}
