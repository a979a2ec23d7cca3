// Detailed balance, tested directly. If x is drawn from the target and y is accepted from it, the pair (x, y) is as
// likely as (y, x). So any odd function of the change in a feature has mean 0. This needs no chain to mix, and
// shows errors that a picture would hide in its noise.
const TRIES_PER_PATH = 4;

/** The feature whose mean change is furthest from 0, that change in standard errors, and the share of proposals that were accepted. */
export function imbalance(rig, mutation, paths, distort = (ratio) => ratio) {
  const { kernel, segments, film, edgeLength } = rig;
  const [source, path] = [rig.newPath(), rig.newPath()];
  const featuresOf = (at) => ({
    worth: kernel.probePathWorth(at),
    density: kernel.probeFreshDensity(at),
    segments: segments(at),
    filmX: film(at, 'X'),
    filmY: film(at, 'Y'),
    firstEdge: edgeLength(at, 1),
    secondEdge: edgeLength(at, Math.min(2, segments(at))),
    lastEdge: Math.min(edgeLength(at, segments(at)), 1e9),
  });
  const sums = {};
  const squares = {};
  let [key, proposals, accepted] = [2 ** 30, 0, 0];
  for (const _ of rig.freshPaths(source, paths)) {
    if (!kernel.probeSuits(mutation, source)) continue;
    const before = featuresOf(source);
    const flux = {};
    for (let trial = 0; trial < TRIES_PER_PATH; trial++, proposals++) {
      const ratio = kernel.probeMutate(mutation, source, path, key++);
      if (!(ratio > 0 && kernel.probeSuits(mutation, path))) continue;
      const after = featuresOf(path);
      const acceptance = Math.min(1, distort(ratio, before, after));
      // The source's importance weight over the larger of both paths': that keeps the symmetry, and bounds each term.
      const weight = acceptance * Math.min(1, before.worth / before.density / (after.worth / after.density));
      const changes = { ratio: Math.log(ratio), jacobian: Math.log((ratio * before.worth) / after.worth) };
      for (const name in before) changes[name] = (after[name] - before[name]) / Math.abs(after[name] + before[name]);
      for (const name in changes) flux[name] = (flux[name] ?? 0) + weight * Math.tanh(5 * changes[name]);
      accepted += acceptance;
    }
    for (const name in flux) {
      sums[name] = (sums[name] ?? 0) + flux[name];
      squares[name] = (squares[name] ?? 0) + flux[name] ** 2;
    }
  }
  // Changes that are all rounding count for nothing.
  const scores = Object.entries(sums).map(([name, sum]) => [name, sum / Math.sqrt(squares[name] + 0.01)]);
  const [feature, score] = scores.reduce((a, b) => (Math.abs(a[1]) >= Math.abs(b[1]) ? a : b), ['nothing', 0]);
  return { feature, score, acceptance: accepted / proposals };
}
