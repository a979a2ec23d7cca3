// Pearson's test that a sampler draws from the pdf that it claims.
//
//   const { passed, message } = chiSquareOnSphere({ sample: (random) => [x, y, z], pdf: ([x, y, z]) => pdf });
//   t.true(passed, message);
//
// `sample` may return null or undefined for "no sample"; the pdf must then integrate to the share that succeeds.

/** Seeded uniform numbers in [0, 1) that are exact as 32-bit floats (a Weyl sequence through an integer hash). */
export function seededRandom(seed = 1) {
  let state = Math.imul(seed, 0x85ebca6b);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x7feb352d);
    bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
    return ((bits ^ (bits >>> 16)) >>> 8) / 2 ** 24;
  };
}

/** ln Γ(x), by Stirling's series after stepping up to where that is accurate. */
function logGamma(x) {
  if (x < 10) return logGamma(x + 1) - Math.log(x);
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + 1 / (12 * x) - 1 / (360 * x ** 3);
}

/** The chance of a χ² at least this large, from the power series of the incomplete gamma function. */
export function chiSquareTail(statistic, freedom) {
  const [a, x] = [freedom / 2, statistic / 2];
  if (!(x < a + 40 * Math.sqrt(a) + 40)) return 0;
  let term = Math.exp(a * Math.log(x) - x - logGamma(a + 1));
  if (term === 0) return x > a ? 0 : 1;
  let below = term;
  for (let n = 1; term > below * 1e-16; n++) {
    term *= x / (a + n);
    below += term;
  }
  return Math.max(0, 1 - below);
}

/** Cells that expect fewer samples are pooled, since the statistic is χ² only for large counts. */
const MIN_EXPECTED = 10;

/** Compares counts with their expectations. The default significance allows for a suite of many such tests. */
export function chiSquareOfCounts(observed, expected, significance = 1e-5) {
  const order = Array.from(expected.keys()).sort((a, b) => expected[a] - expected[b]);
  const pools = [{ seen: 0, predicted: 0 }];
  for (const cell of order) {
    if (pools.at(-1).predicted >= MIN_EXPECTED) pools.push({ seen: 0, predicted: 0 });
    Object.assign(pools.at(-1), {
      seen: pools.at(-1).seen + observed[cell],
      predicted: pools.at(-1).predicted + expected[cell],
      cell,
    });
  }
  const deviation = ({ seen, predicted }) => (seen - predicted) ** 2 / Math.max(predicted, 1);
  const statistic = pools.reduce((sum, pool) => sum + deviation(pool), 0);
  const worst = pools.reduce((a, b) => (deviation(b) > deviation(a) ? b : a));
  const freedom = Math.max(1, pools.length - 1);
  const pValue = chiSquareTail(statistic, freedom);
  const detail = `cell ${worst.cell} has ${worst.seen} samples for ${worst.predicted.toFixed(1)} expected`;
  const message = `χ² = ${statistic.toFixed(1)} on ${freedom} degrees of freedom, p = ${pValue.toPrecision(2)}; ${detail}`;
  return { passed: pValue >= significance, pValue, message };
}

const GAUSS = [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)];
const QUARTERS = [0, 1].flatMap((i) => [0, 1].map((j) => [i / 2, j / 2]));

/** The integral over a box, by Gauss's rule on quarters, split further until `isGood(change, depth)`. */
function integrate(pdf, box, isGood) {
  const gauss = ([x, y, width, height]) => {
    let sum = 0;
    for (const i of GAUSS) for (const j of GAUSS) sum += pdf(x + i * width, y + j * height);
    return (sum * width * height) / 4;
  };
  const refine = ([x, y, width, height], coarse, depth) => {
    const parts = QUARTERS.map(([i, j]) => [x + i * width, y + j * height, width / 2, height / 2]);
    const estimates = parts.map(gauss);
    const fine = estimates.reduce((a, b) => a + b);
    if (isGood(Math.abs(fine - coarse), depth)) return fine;
    return parts.reduce((sum, part, index) => sum + refine(part, estimates[index], depth + 1), 0);
  };
  return refine(box, gauss(box), 0);
}

/**
 * Over the unit square. `sample(random)` gives [u, v], and `pdf([u, v])` is per unit area.
 * `cells` counts the histogram's columns and rows; `depth` limits how often one is halved to integrate the pdf.
 */
export function chiSquareOnSquare(options) {
  const { sample, pdf, samples = 20_000, cells = [16, 16], seed = 1, depth = 6, significance } = options;
  const [columns, rows] = cells;
  const missing = columns * rows;
  const observed = new Float64Array(missing + 1);
  const random = seededRandom(seed);
  const indexOf = (x, count) => Math.min(Math.floor(x * count), count - 1);
  for (let index = 0; index < samples; index++) {
    const point = sample(random);
    if (point && !(point[0] >= 0 && point[0] <= 1 && point[1] >= 0 && point[1] <= 1)) {
      return { passed: false, pValue: 0, message: `sample ${index} is outside the domain` };
    }
    observed[point ? indexOf(point[1], rows) * columns + indexOf(point[0], columns) : missing]++;
  }

  const countPdf = (u, v) => samples * pdf([u, v]);
  const expected = observed.map((seen, cell) => {
    if (cell === missing) return 0;
    const box = [(cell % columns) / columns, Math.floor(cell / columns) / rows, 1 / columns, 1 / rows];
    const noise = Math.sqrt(seen + 1);
    const from = (min) =>
      integrate(
        countPdf,
        box,
        (change, level) => level >= depth || (level >= min && !(change > (0.02 * noise) / 2 ** level)),
      );
    // Where the counts disagree, look harder before blaming the sampler: a narrow peak or an edge can hide between nodes.
    const quick = from(0);
    return Math.abs(quick - seen) > 2.5 * noise || (quick === 0 && seen > 0) ? from(Math.min(4, depth)) : quick;
  });
  const mass = expected.reduce((a, b) => a + b);
  const integral = `the pdf integrates to ${(mass / samples).toFixed(4)}`;
  if (!(mass <= 1.01 * samples)) return { passed: false, pValue: 0, message: integral };
  // Errors of integration add up here, so this cell is given the benefit of half a percent of all samples.
  const unexplained = samples - mass - observed[missing];
  expected[missing] = Math.max(
    0,
    observed[missing] + Math.sign(unexplained) * Math.max(0, Math.abs(unexplained) - samples / 200),
  );
  const result = chiSquareOfCounts(observed, expected, significance);
  return { ...result, message: `${result.message}; ${integral}` };
}

/**
 * Over directions. `sample(random)` gives a unit [x, y, z], and `pdf([x, y, z])` is per steradian. The histogram's
 * columns are azimuths and its rows polar angles from +Z, so the horizon is an edge and the poles are finely resolved.
 */
export function chiSquareOnSphere({ sample, pdf, cells = [20, 20], ...options }) {
  return chiSquareOnSquare({
    ...options,
    cells,
    sample(random) {
      const direction = sample(random);
      if (!direction) return undefined;
      const [x, y, z] = direction;
      if (!(Math.abs(Math.sqrt(x * x + y * y + z * z) - 1) < 1e-3)) return [Number.NaN, Number.NaN];
      return [Math.atan2(y, x) / (2 * Math.PI) + 0.5, Math.atan2(Math.sqrt(x * x + y * y), z) / Math.PI];
    },
    pdf([u, v]) {
      const [azimuth, sine] = [2 * Math.PI * (u - 0.5), Math.sin(Math.PI * v)];
      const direction = [sine * Math.cos(azimuth), sine * Math.sin(azimuth), Math.cos(Math.PI * v)];
      return pdf(direction) * sine * 2 * Math.PI ** 2;
    },
  });
}
