// The pilot's decisions, on made-up integrators whose variance, cost and mean are known.
import test from 'ava';
import { CANDIDATES } from '../../dist/domain/scene/integrator.js';
import { Pilot } from '../../dist/pipeline/auto/pilot.js';

const [WIDTH, HEIGHT] = [48, 40];

/**
 * `variance` is relative, for a ray’s worth of work in each pixel.
 * `left` scales the light of the picture's left quarter, and `lamp` is added to two pixels.
 */
async function pilotOf(traits, exposure = 1) {
  let word = 1;
  const uniform = () => {
    word = (Math.imul(word, 1664525) + 1013904223) >>> 0;
    return word / 2 ** 32;
  };
  const spent = {};
  async function measure(type, budget) {
    const {
      variance,
      left = 1,
      lamp = 0,
      fireflies = 0,
      convergence = 1,
      warns = false,
    } = traits[type] ?? traits.others;
    const cost = budget / (WIDTH * HEIGHT);
    const valueAt = (_, at) => {
      const noise = Math.sqrt((12 * variance) / cost) * (uniform() - 0.5) + (uniform() < 0.002 ? fireflies : 0);
      return exposure * (Math.floor(at / 3) % WIDTH < WIDTH / 4 ? left : 1) * (1 + noise + (at < 6 ? lamp : 0));
    };
    const frame = () => ({ width: WIDTH, height: HEIGHT, color: new Float32Array(3 * WIDTH * HEIGHT).map(valueAt) });
    spent[type] = budget;
    return { frames: [frame(), frame()], cost, convergence, warns };
  }
  return { ...(await new Pilot(CANDIDATES, measure).run()), spent };
}

test('the most efficient integrator is chosen at any exposure, and the reason gives its gain', async (t) => {
  for (const type of CANDIDATES.slice(1)) {
    for (const exposure of [1, 1e-3]) {
      const traits = { others: { variance: 40 }, [type]: { variance: 20 } };
      const { integrator, reason } = await pilotOf(traits, exposure);
      t.is(integrator, type);
      t.regex(reason, new RegExp(`^auto chose ${type}, because .* about (1.9|2|2.1) times as efficient as path$`));
    }
  }
});

test('a near tie goes to path', async (t) => {
  t.is((await pilotOf({ path: { variance: 10 }, others: { variance: 9.5 } })).integrator, 'path');
});

test('light that an integrator misses counts as its error, however clean its picture is', async (t) => {
  const dark = { variance: 0.01, left: 0.7 };
  const { integrator, reason } = await pilotOf({ others: dark, vcm: { variance: 5 } });
  t.is(integrator, 'vcm');
  t.regex(reason, /found light that path missed/);
});

test('a tiny lamp in view, which path has yet to hit, is not taken for light that it misses', async (t) => {
  t.is((await pilotOf({ path: { variance: 0.1 }, others: { variance: 0.5, lamp: 400 } })).integrator, 'path');
});

test('the noise of another integrator is not taken for light that path misses', async (t) => {
  t.is((await pilotOf({ path: { variance: 1 }, others: { variance: 300, fireflies: 100 } })).integrator, 'path');
});

test('fireflies count, though too few pixels have one to show in the trimmed error', async (t) => {
  const traits = { path: { variance: 5, fireflies: 20 }, bdpt: { variance: 10 }, others: { variance: 30 } };
  t.is((await pilotOf(traits)).integrator, 'bdpt');
});

test('an integrator that converges more slowly needs a lead in the pilot', async (t) => {
  const traits = { others: { variance: 10 }, vcm: { variance: 7, convergence: 2 / 3 } };
  t.is((await pilotOf(traits)).integrator, 'path');
});

test('an integrator that has warned is not chosen', async (t) => {
  t.is((await pilotOf({ others: { variance: 40 }, mlt: { variance: 1, warns: true } })).integrator, 'path');
});

test('where path is clean and finds all light, the pilot ends after one check', async (t) => {
  const { integrator, spent } = await pilotOf({ path: { variance: 0.1 }, others: { variance: 2 } });
  const hard = await pilotOf({ others: { variance: 40 } });
  const sum = (budgets) => Object.values(budgets).reduce((a, b) => a + b);
  t.is(integrator, 'path');
  t.deepEqual(Object.keys(spent), ['path', 'vcm']);
  t.true(sum(spent) < sum(hard.spent) / 8);
});
