// Pixels need not take equal numbers of samples: `path` splits the noisy ones, and adaptive sampling stops the quiet
// ones. A pixel that chose its count from its own samples would come out too dark, since one that has yet to meet a
// rare, bright path looks quiet. So the counts follow from surveys, whose paths are no part of the picture.
import { windowOf } from './tiles.js';
import type { Allocation, Job, Rectangle, RenderState } from './work.js';

/** Before this pass, a survey would cost more than splitting gains. */
const FIRST_SPLIT_PASS = 16;
/** The passes grow by this factor from one survey to the next. */
const SURVEY_GROWTH = 4;

export const splitsPixels = ({ film, integrator }: Job): boolean =>
  integrator.type === 'path' && integrator.splitting !== false && !film.adaptive;

/** The next survey comes before the pass of this index, or at once if that has gone by. */
export function nextSurveyPass(job: Job, { allocation, passes }: RenderState): number {
  if (allocation?.isEven) return Infinity;
  let pass = job.film.adaptive?.leastSpp ?? (splitsPixels(job) ? FIRST_SPLIT_PASS : Infinity);
  // Pixels have until the passes double to reach the counts of a survey.
  while (allocation && pass < 2 * allocation.pass) pass *= SURVEY_GROWTH;
  // A checkpoint from before there were surveys stands at any pass, but branches come in aligned runs.
  return splitsPixels(job) ? Math.max(pass, FIRST_SPLIT_PASS * Math.ceil(passes / FIRST_SPLIT_PASS)) : pass;
}

/** The allocation's bytes for a tile, row by row. */
export function allocationIn({ film }: Job, { pixels }: Allocation, tile: Rectangle): Uint8Array {
  const window = windowOf(film);
  const bytes = new Uint8Array(tile.width * tile.height);
  for (let row = 0; row < tile.height; row++) {
    const start = (tile.y + row - window.y) * window.width + tile.x - window.x;
    bytes.set(pixels.subarray(start, start + tile.width), row * tile.width);
  }
  return bytes;
}
