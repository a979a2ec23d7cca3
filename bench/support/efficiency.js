import { compareFrames } from 'lumenflow';
import { referenceOf } from '../../test/support/references.js';
import { interleaved } from './figures.js';
import { ourRender, tungstenRender } from './programs.js';

/**
 * 1 / (relMSE × seconds) on a reference scene, for each of our settings and then each of Tungsten's. relMSE leaves out
 * the worst 0.5% of values, as the references' own figures do, and the reference's own noise is not taken off.
 */
export async function efficiencies({ shared, tungsten, seeds }, name, ours, theirs) {
  const { scene, paired } = await referenceOf(shared, name);
  const score = ({ frame, seconds }) => 1 / (compareFrames(...paired(frame)).trimmedRelMse * seconds);
  const scores = await interleaved(seeds, [
    ...ours.map((settings) => (seed) => ourRender(scene, { ...settings, seed }).then(score)),
    ...theirs.map(
      (settings) => tungsten && ((seed) => tungstenRender(tungsten, scene, { ...settings, seed }).then(score)),
    ),
  ]);
  return [scores.slice(0, ours.length), scores.slice(ours.length)];
}

export const best = (scores) => (scores.includes(undefined) ? undefined : Math.max(...scores));
