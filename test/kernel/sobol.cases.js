import test from 'ava';
import { SobolSize } from '../../dist/runtime/layout.generated.js';
import { sobolTable } from '../../dist/stages/build-bvh/film/sobol-table.js';
import { mean, regionMeans } from '../support/frames.js';
import { rendererHere } from '../support/render-here.js';
import { grey, overPlane, WHITE_SKY } from '../support/scenes.js';

const { Draws, DigitBits, IndexBits } = SobolSize;
const [VALUES, DIGITS] = [2 ** DigitBits, IndexBits / DigitBits];
const table = sobolTable();

function coordinateOf(index, draw, lane) {
  let word = 0;
  for (let digit = 0; digit < DIGITS; digit++)
    word ^= table[4 * ((draw * DIGITS + digit) * VALUES + ((index >> (digit * DigitBits)) % VALUES)) + lane];
  return (word >>> 0) / 2 ** 32;
}

test('in every pair of the table, each aligned run of 2ⁿ points has one in each box of area 2⁻ⁿ', (t) => {
  for (let pair = 0; pair < 2 * Draws; pair++) {
    const [draw, lane] = [pair >> 1, 2 * (pair % 2)];
    for (const bits of [1, 2, 5, 8, 13]) {
      const count = 2 ** bits;
      const points = Array.from({ length: count }, (_, at) =>
        [lane, lane + 1].map((each) => coordinateOf(3 * count + at, draw, each)),
      );
      for (let columns = 1; columns <= count; columns *= 2) {
        const boxes = points.map(([x, y]) => Math.floor(x * columns) + columns * Math.floor((y * count) / columns));
        t.is(new Set(boxes).size, count, `pair ${pair}, ${count} points, ${columns} columns`);
      }
    }
  }
});

test('the errors of neighbouring pixels cancel, at any count of samples', async (t) => {
  const side = 96;
  // Every pixel sees the same point, from which a black ball hides a part of the sky.
  const scene = overPlane(grey(0.5), WHITE_SKY, { film: { width: side, height: side } });
  scene.camera.fov = 0.001;
  scene.shapes.push({ type: 'sphere', material: grey(0), transform: { translate: [1.2, 1.1, 0.3] } });
  const render = await rendererHere(scene, { set: { 'integrator.splitting': false } });
  for (const spp of [1, 3, 16]) {
    const frame = render(spp);
    const truth = mean(frame);
    const varianceOver = (pixels) => {
      const means = regionMeans(frame, side / pixels, side / pixels);
      return means.reduce((sum, each) => sum + (each - truth) ** 2, 0) / means.length;
    };
    // Independent pixels would give 1, to within 6%.
    const share = (16 * varianceOver(4)) / varianceOver(1);
    t.true(share < 0.7, `${share} at ${spp} spp`);
  }
});
