import { compareFrames } from 'lumenflow';
import { referenceOf } from '../../test/support/references.js';
import { interleaved } from './figures.js';
import { ourRender, tungstenRender } from './programs.js';

/**
 * 1 / (relMSE × seconds) on a reference scene, for each of our settings and then each of Tungsten's. relMSE leaves out
 * the worst 0.5% of values, as the references' own figures do. The reference's own noise is taken off for both
 * renderers: it adds to the error of each, and would hide how much cleaner one of them is.
 */
export async function efficiencies({ shared, tungsten, seeds }, name, ours, theirs) {
  const { scene, facts, paired } = await referenceOf(shared, name);
  const score = ({ frame, seconds }) => {
    const measured = compareFrames(...paired(frame)).trimmedRelMse;
    // A picture that is cleaner than the reference cannot be told from it, so no more than half is taken off.
    return 1 / (Math.max(measured - facts.reference_noise_relmse, measured / 2) * seconds);
  };
  const scores = await interleaved(seeds, [
    ...ours.map((settings) => (seed) => ourRender(scene, { ...settings, seed }).then(score)),
    ...theirs.map(
      (settings) => tungsten && ((seed) => tungstenRender(tungsten, scene, { ...settings, seed }).then(score)),
    ),
  ]);
  return [scores.slice(0, ours.length), scores.slice(ours.length)];
}

export const best = (scores) => (scores.includes(undefined) ? undefined : Math.max(...scores));
