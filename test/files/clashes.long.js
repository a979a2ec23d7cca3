import test from 'ava';
import { project, SMALL } from './support.js';

const RENDER = `render scene.json ${SMALL} --spp 1`;
const ANIMATE = `animate scene.json ${SMALL} --spp 1 --orbit --frames 12`;

const CLASHES = [
  `${RENDER} --env sky.pfm -o sky.pfm`,
  `${RENDER} --checkpoint model.obj --restart -o out.png`,
  `${RENDER} --stats model.mtl -o out.png`,
  `${RENDER} --post save=model.png -o out.png`,
  `${RENDER} --post ./step.mjs --stats step.mjs -o out.png`,
  `${RENDER} --set outputs=model.png`,
  `${RENDER} -o out.png -o ./out.png`,
  `${RENDER} -o out.png --post save=out.png`,
  `${RENDER} -o out.png --checkpoint c --stats c.lock`,
  `view scene.json ${SMALL} -o model.png`,
  `${ANIMATE} -o f%d.png --stats scene.json`,
  `${ANIMATE} -o f%d.png --stats f7.png`,
  `${ANIMATE} -o f%d.png -o f%02d.png`,
  `${ANIMATE} -o f%d.png --post save=f%d.png`,
  `${ANIMATE} -o f%d.png --checkpoint f%d.png`,
  'convert scene.json -o scene.json',
  'convert scene.json -o model.mtl',
  'diff model.png sky.pfm -o sky.pfm',
  'post sky.pfm -o sky.pfm',
  'post sky.pfm --post save=sky.pfm -o out.png',
];

for (const line of CLASHES) {
  test.serial(`${line} is refused, and nothing changes`, async (t) => {
    await (await project(t)).isRefused(line, /already.*; choose another file for/);
  });
}
