// `auto`, pilot included, against our best integrator for each reference, in renders of 30 s on one thread.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { renderRounds } from 'lumenflow';
import { lastValueFrom, tap } from 'rxjs';
import { CANDIDATES } from '../dist/domain/scene/integrator.js';
import { total } from '../dist/domain/total.js';
import { costOf } from '../dist/pipeline/auto/cost.js';
import { referenceOf } from '../test/support/references.js';
import { efficiencyRow, meanEfficiencyRow } from './support/efficiency.js';
import { geometricMean, row } from './support/figures.js';

const INTEGRATORS = [...CANDIDATES, 'pssmlt', 'mmlt'];
/** Short runs find the best. Each heat takes a share of the full time, and keeps the few that are within a factor of the best. */
const HEATS = [
  { share: 1 / 60, within: 4, most: 3 },
  { share: 1 / 12, within: 1, most: 1 },
];
const MIN_SPP = 4;
const TRIMMED_SHARE = 0.005;
/** Its reference differs from what every integrator of ours converges to. */
const UNLIKE_REFERENCE = ['bump'];

/** The `seconds` leave out the time for which something else had the processor. */
async function run({ scene, paired }, options) {
  const [before, start] = [process.cpuUsage(), performance.now()];
  const history = [];
  const rounds = renderRounds(scene, { threads: 1, aovs: ['samples'], ...options });
  const round = await lastValueFrom(rounds.pipe(tap(({ stats }) => history.push(stats))));
  const { user, system } = process.cpuUsage(before);
  const share = Math.min(1, (user + system) / 1000 / (performance.now() - start));
  const frame = await round.frame();
  const [{ color }, reference] = paired(frame);
  const { renderSeconds, pilotSeconds = 0, ...stats } = round.stats;
  const samples = total(frame.samples);
  const [firstRound] = history;
  const afterFirst = (whole, first) => ((whole - first) * stats.spp) / (stats.spp - firstRound.spp);
  return {
    ...stats,
    // As if the first round, with its training or start-up, had cost as much as the others.
    steady: {
      rays: afterFirst(stats.rays, firstRound.rays),
      seconds: share * afterFirst(renderSeconds, firstRound.renderSeconds),
    },
    color,
    truth: reference.color,
    samples,
    seconds: share * renderSeconds,
    pilotSeconds: share * pilotSeconds,
  };
}

function relMse(truth, differenceAt) {
  const errors = Float64Array.from(truth, (value, at) => differenceAt(at) ** 2 / (value ** 2 + 0.01)).sort();
  const kept = errors.subarray(0, errors.length - Math.floor(TRIMMED_SHARE * errors.length));
  return { trimmed: total(kept) / kept.length, untrimmed: total(errors) / errors.length };
}

/**
 * The error of `a`. It is often below the reference's own noise, so its noise is measured against `b`, of another seed.
 * Its bias is what their mean differs from the reference by, where that is well beyond the noise of all three.
 */
function errorOf({ name, facts }, a, b) {
  const { truth } = a;
  const between = relMse(truth, (at) => a.color[at] - b.color[at]);
  const explained = between.trimmed / 4 + facts.reference_noise_relmse;
  const excess = relMse(truth, (at) => (a.color[at] + b.color[at]) / 2 - truth[at]).trimmed - explained;
  const bias = excess > explained / 2 && !UNLIKE_REFERENCE.includes(name) ? excess : 0;
  const ownShare = b.spp / (a.spp + b.spp);
  return { trimmed: ownShare * between.trimmed, untrimmed: ownShare * between.untrimmed, bias };
}

/** A run of so many seconds, with its error from a second seed. */
async function measured(reference, integrator, time) {
  let first = await run(reference, { integrator, time, seed: 1 });
  if (first.spp < MIN_SPP) first = await run(reference, { integrator, spp: MIN_SPP, seed: 1 });
  const second = await run(reference, { integrator: first.integrator, spp: first.spp, seed: 2 });
  return { ...first, ...errorOf(reference, first, second) };
}

/** `onRun` hears the runs of the first heat. */
async function bestFor(reference, seconds, onRun) {
  let left = INTEGRATORS;
  for (const { share, within, most } of HEATS) {
    if (left.length === 1) break;
    const errors = new Map();
    for (const integrator of left) {
      const result = await measured(reference, integrator, share * seconds);
      errors.set(integrator, (result.trimmed * result.steady.seconds) / seconds + result.bias);
      if (left === INTEGRATORS) onRun({ ...result, ...result.counters, ...result.steady });
    }
    const least = Math.min(...errors.values());
    left = left
      .filter((integrator) => errors.get(integrator) <= within * least)
      .sort((a, b) => errors.get(a) - errors.get(b))
      .slice(0, most);
  }
  return left[0];
}

function efficiencyOf({ trimmed, untrimmed, bias, seconds }) {
  return { trimmed: 1 / ((trimmed + bias) * seconds), untrimmed: 1 / ((untrimmed + bias) * seconds) };
}

/** The ratios are near 1 if the weights of the pilot's costs are right. */
function costRows(runs) {
  const rateOf = (type) =>
    geometricMean(
      runs.filter(({ integrator }) => integrator === type).map((work) => costOf(type, work) / work.seconds / 1e6),
    );
  return CANDIDATES.slice(1).map((type) =>
    row(`counted cost a second, ${type}`, 'path', rateOf(type), rateOf('path'), 'M/s'),
  );
}

/** `scenes` names some of the references, and `seconds` replaces the 30. */
export default async function auto({ shared, scenes, seconds = 30 }) {
  const all = readdirSync(join(shared, 'references'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const [rows, shortRuns] = [[], []];
  for (const name of scenes ?? all.map((entry) => entry.name)) {
    const reference = { name, ...(await referenceOf(shared, name)) };
    // V8 optimises the kernel as it runs, which the first integrator should not pay for.
    if (rows.length === 0) await run(reference, { integrator: 'vcm', spp: 2 * MIN_SPP });
    const winner = await bestFor(reference, seconds, (result) => shortRuns.push(result));
    const first = await run(reference, { integrator: 'auto', time: seconds, seed: 1 });
    // Naming its choice gives the same bits without the pilot. The error then cancels in the ratio, so a rough one will do.
    const isBest = first.integrator === winner;
    const spp = Math.ceil(first.spp / (isBest ? 4 : 1));
    const ours = {
      ...first,
      ...errorOf(reference, first, await run(reference, { integrator: first.integrator, spp, seed: 2 })),
    };
    const unpiloted = { ...ours, seconds: ours.seconds - ours.pilotSeconds };
    const rival = isBest ? unpiloted : await measured(reference, winner, seconds);
    const top = efficiencyOf(rival).trimmed > efficiencyOf(unpiloted).trimmed ? rival : unpiloted;
    const measure = `efficiency of auto (${ours.integrator}, after a pilot of ${ours.pilotSeconds.toFixed(1)} s), ${name}`;
    rows.push(efficiencyRow(measure, `our best (${top.integrator})`, efficiencyOf(ours), efficiencyOf(top)));
  }
  const overall = { ...meanEfficiencyRow('efficiency of auto, geometric mean', rows), peer: 'our best' };
  return [...rows, overall, ...costRows(shortRuns)];
}
