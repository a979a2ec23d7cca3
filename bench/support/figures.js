export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** The median of each contender over the seeds. They take turns, so that a change in the machine touches all. */
export async function interleaved(seeds, contenders) {
  const results = contenders.map(() => []);
  for (let seed = 1; seed <= seeds; seed++) {
    for (const [index, contender] of contenders.entries()) if (contender) results[index].push(await contender(seed));
  }
  return results.map(median);
}

/** A line of the table, for a measure of which more is better. `theirs` is undefined if the peer is missing. */
export const row = (measure, peer, ours, theirs, unit, target) => ({
  measure,
  peer,
  ours,
  theirs,
  unit,
  ratio: ours / theirs,
  target,
});

export function meanRow(measure, rows, target) {
  const meanOf = (side) =>
    rows.every((each) => each[side]) ? geometricMean(rows.map((each) => each[side])) : undefined;
  return row(measure, rows[0].peer, meanOf('ours'), meanOf('theirs'), rows[0].unit, target);
}
