import { compareFrames } from 'lumenflow';
import { referenceOf } from '../../test/support/references.js';
import { geometricMean, inTurn, meanRow, median, row } from './figures.js';
import { ourRender, tungstenRender } from './programs.js';

/** 1 / (relMSE × seconds). `trimmed` leaves out the worst 0.5% of values, as the references' own figures do. */
function efficiencyOf({ trimmedRelMse, relMse }, seconds, correct) {
  return { trimmed: 1 / (correct(trimmedRelMse) * seconds), untrimmed: 1 / (correct(relMse) * seconds) };
}

/** The reference's own noise adds to the error of both renderers, and would hide how much cleaner one of them is. */
function againstReference({ facts, paired }, runs) {
  // A picture that is cleaner than the reference cannot be told from it, so no more than half is taken off.
  const correct = (error) => Math.max(error - facts.reference_noise_relmse, error / 2);
  return runs.map(({ frame, seconds }) => efficiencyOf(compareFrames(...paired(frame)), seconds, correct));
}

/** For a renderer whose picture converges to another than the reference. Each run is compared with the next. */
function betweenSeeds(runs) {
  return runs.map(({ frame, seconds }, index) =>
    efficiencyOf(compareFrames(frame, runs[(index + 1) % runs.length].frame), seconds, (error) => error / 2),
  );
}

const medianOf = (scores) => ({
  trimmed: median(scores.map(({ trimmed }) => trimmed)),
  untrimmed: median(scores.map(({ untrimmed }) => untrimmed)),
});

/** The median efficiency on a reference scene, for each of our settings and then each of Tungsten's. */
export async function efficiencies({ shared, tungsten, seeds }, name, ours, theirs, { bySeeds = false } = {}) {
  const reference = await referenceOf(shared, name);
  const { scene } = reference;
  const runs = await inTurn(bySeeds ? Math.max(2, seeds) : seeds, [
    ...ours.map((settings) => (seed) => ourRender(scene, { ...settings, seed })),
    ...theirs.map((settings) => tungsten && ((seed) => tungstenRender(tungsten, scene, { ...settings, seed }))),
  ]);
  const scores = runs.map((own) =>
    own.length === 0 ? undefined : medianOf(bySeeds ? betweenSeeds(own) : againstReference(reference, own)),
  );
  return [scores.slice(0, ours.length), scores.slice(ours.length)];
}

/** The best by trimmed efficiency; undefined if the peer is missing. */
export const best = (scores) =>
  scores.includes(undefined) ? undefined : scores.reduce((a, b) => (b.trimmed > a.trimmed ? b : a));

/** A line of the table that gives the ratio untrimmed too, since leaving out the worst values hides fireflies. */
export const efficiencyRow = (measure, peer, ours, theirs) => ({
  ...row(measure, peer, ours.trimmed, theirs?.trimmed, '1/s'),
  untrimmedRatio: theirs && ours.untrimmed / theirs.untrimmed,
});

export const meanEfficiencyRow = (measure, rows) => ({
  ...meanRow(measure, rows),
  untrimmedRatio: geometricMean(rows.map(({ untrimmedRatio }) => untrimmedRatio)),
});
