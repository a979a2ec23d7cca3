import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import { readImage } from 'lumenflow';
import { MAIN, scratchFolder } from '../support/command.js';
import { mean } from '../support/frames.js';
import { near } from '../support/near.js';
import { BLACK_CUBE, doubled } from './lattices.js';

test.serial('a million nested copies render in a small JavaScript heap', async (t) => {
  const folder = scratchFolder(t);
  // Four by four cells at the far corner of the lattice. Each cube hides a quarter of its cell's sky.
  const camera = { type: 'orthographic', position: [2042.5, 2042.5, 5], width: 8 };
  const film = { width: 8, height: 8, filter: { type: 'box', radius: 0 } };
  const scene = { ...doubled(20, { ...BLACK_CUBE, transform: { translate: [0, 0, -1] } }), camera, film };
  writeFileSync(join(folder, 'scene.json'), JSON.stringify(scene));
  const args = ['--max-old-space-size=64', MAIN, 'render', 'scene.json', '--spp', '1', '--threads', '1', '-o', 'a.pfm'];
  await promisify(execFile)(process.execPath, args, { cwd: folder });

  near(t, mean(await readImage(join(folder, 'a.pfm'))), 0.75, 1e-6);
});
