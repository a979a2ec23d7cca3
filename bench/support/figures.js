export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Each contender's result for each seed. They take turns, so that a change in the machine touches all. */
export async function inTurn(seeds, contenders) {
  const results = contenders.map(() => []);
  for (let seed = 1; seed <= seeds; seed++) {
    for (const [index, contender] of contenders.entries()) if (contender) results[index].push(await contender(seed));
  }
  return results;
}

/** The median of each contender over the seeds. */
export const interleaved = async (seeds, contenders) => (await inTurn(seeds, contenders)).map(median);

/** A line of the table, for a measure of which more is better. `theirs` is undefined if the peer is missing. */
export const row = (measure, peer, ours, theirs, unit) => ({
  measure,
  peer,
  ours,
  theirs,
  unit,
  ratio: ours / theirs,
});

export function meanRow(measure, rows) {
  const meanOf = (side) =>
    rows.every((each) => each[side]) ? geometricMean(rows.map((each) => each[side])) : undefined;
  return row(measure, rows[0].peer, meanOf('ours'), meanOf('theirs'), rows[0].unit);
}

/** Student's t at 97.5%, by the Cornish-Fisher expansion: within 1% from 3 degrees of freedom on. */
function studentT(freedom) {
  const z = 1.96;
  const terms = [
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
  ];
  return terms.reduce((sum, term, index) => sum + term / freedom ** (index + 1), z);
}

/** The geometric mean of ratios, with its 95% confidence interval. */
export function meanRatio(ratios) {
  const ratio = geometricMean(ratios);
  const squares = ratios.reduce((sum, each) => sum + Math.log(each / ratio) ** 2, 0);
  const factor = Math.exp(studentT(ratios.length - 1) * Math.sqrt(squares / (ratios.length - 1) / ratios.length));
  return { ratio, interval: [ratio / factor, ratio * factor] };
}
