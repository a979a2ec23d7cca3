// Detailed balance, tested directly. If x is drawn from the target and y is accepted from it, the pair (x, y) is as
// likely as (y, x). So any odd function of the change in a feature has mean 0. This needs no chain to mix, and
// shows errors that a picture would hide in its noise.
const TRIES_PER_PATH = 4;
/** Changes of more than a few percent all count the same. */
const SHARPNESS = 20;

const featuresOf = ({ kernel, target, segments, film, edgeLength }, path) => ({
  target: target(path),
  pdf: kernel.probePathPdf(path),
  segments: segments(path),
  filmX: film(path, 'X'),
  filmY: film(path, 'Y'),
  firstEdge: edgeLength(path, 1),
  secondEdge: edgeLength(path, Math.min(2, segments(path))),
  lastEdge: Math.min(edgeLength(path, segments(path)), 1e9),
});

class Ledger {
  sums = {};
  squares = {};
  accepted = 0;

  add(flux) {
    for (const name in flux) {
      this.sums[name] = (this.sums[name] ?? 0) + flux[name];
      this.squares[name] = (this.squares[name] ?? 0) + flux[name] ** 2;
    }
  }

  /** The feature whose mean change is furthest from 0, in standard errors. Mere rounding counts for nothing. */
  worst() {
    const scores = Object.entries(this.sums).map(([feature, sum]) => ({
      feature,
      score: Math.abs(sum) / Math.sqrt(this.squares[feature] + 0.01),
    }));
    return { score: 0, ...scores.sort((a, b) => b.score - a.score)[0], accepted: this.accepted };
  }
}

/** For each mutation, its worst imbalance over this many independent paths. `distort` may spoil the ratio. */
export function imbalances(rig, mutations, paths, distort = (ratio) => ratio) {
  const { kernel } = rig;
  const [source, path] = [rig.newPath(), rig.newPath()];
  const ledgers = mutations.map(() => new Ledger());
  let key = 2 ** 30;
  for (const _ of rig.independentPaths(source, paths)) {
    const before = featuresOf(rig, source);
    for (const [index, mutation] of mutations.entries()) {
      const flux = {};
      for (let trial = 0; trial < TRIES_PER_PATH && kernel.probeSuits(mutation, source); trial++) {
        const stated = kernel.probeMutate(mutation, source, path, key++);
        if (!(stated > 0 && kernel.probeSuits(mutation, path))) continue;
        const after = featuresOf(rig, path);
        const ratio = distort(stated, before, after);
        const acceptance = Math.min(1, ratio);
        // The source's importance weight over the larger of both paths': that keeps the symmetry, and bounds each term.
        const weight = acceptance * Math.min(1, before.target / before.pdf / (after.target / after.pdf));
        const changes = { ratio: Math.log(ratio), jacobian: Math.log((ratio * before.target) / after.target) };
        for (const name in before) changes[name] = (after[name] - before[name]) / Math.abs(after[name] + before[name]);
        for (const name in changes) flux[name] = (flux[name] ?? 0) + weight * Math.tanh(SHARPNESS * changes[name]);
        ledgers[index].accepted += acceptance;
      }
      ledgers[index].add(flux);
    }
  }
  return ledgers.map((ledger) => ledger.worst());
}
