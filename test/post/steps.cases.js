import test from 'ava';
import { compareFrames, errorMap } from '../../dist/stages/compare.js';
import { toDisplay } from '../../dist/stages/post-process/display.js';
import { frameWithAovs, noise } from '../images/support.js';
import { allNear } from '../support/near.js';
import { greys, painted, recorder, reds, run, sum } from './support.js';

const srgb = (x) => (x <= 0.0031308 ? 12.92 * x : 1.055 * x ** (1 / 2.4) - 0.055);
const film = (x) => (x * (6.2 * x + 0.5)) / (x * (6.2 * x + 1.7) + 0.06);
const narkowicz = (x) => Math.min(1, (x * (2.51 * x + 0.03)) / (x * (2.43 * x + 0.59) + 0.14));
const FORMULAS = {
  linear: (x) => Math.min(x, 1),
  srgb: (x) => srgb(Math.min(x, 1)),
  gamma: (x) => Math.min(x, 1) ** (1 / 2.2),
  reinhard: (x) => (x / (1 + x)) ** (1 / 2.2),
  filmic: (x) => film(Math.max(0, x - 0.004)),
  aces: (x) => srgb(narkowicz(x)),
};
const RADIANCES = [0, 1, ...noise(3000).map((u) => 10 ** (12 * u - 8))];

for (const [curve, formula] of Object.entries(FORMULAS)) {
  test(`the ${curve} curve follows its formula to a hundredth of a level`, (t) => {
    allNear(t, reds(toDisplay(greys(...RADIANCES), curve)), RADIANCES.map(formula), 0.01 / 255);
    allNear(t, reds(toDisplay(greys(-1, Number.NaN, Infinity), curve)), [0, 0, 1]);
  });
}

test('AgX keeps grey grey and rising, shows 18% near half, and fades bright red towards white', (t) => {
  const { color } = toDisplay(greys(0, 0.01, 0.18, 1, 16), 'agx');
  t.true(color.every((value, i) => Math.abs(value - color[i - (i % 3)]) < 1e-3 && (i < 3 || value > color[i - 3])));
  allNear(t, [color[0], color[6], color[12]], [0, 0.5, 1], 0.01);
  t.true(
    toDisplay(
      painted(1, 1, () => [100, 0, 0]),
      'agx',
    ).color[1] > 0.8,
  );
});

test('PBR Neutral gives back a lit base colour, and follows the published formula around it', async (t) => {
  const pixel = (...rgb) => painted(1, 1, () => rgb);
  const linear = async (...rgb) => (await run(pixel(...rgb), 'tonemap=neutral,encode=false')).color;
  allNear(t, await linear(0.84 - 0.04, 0.34, 0.12), [0.76, 0.3, 0.08], 1e-6);
  // In the toe the offset is 0.02 − 0.02²/0.16 = 0.0175.
  allNear(t, await linear(0.5, 0.02, 0.1), [0.4825, 0.0025, 0.0825], 1e-6);
  // The peak 2 becomes 1 − 0.24²/1.48 = 0.961081, and 1/(0.15 · 1.038919 + 1) = 0.865173 of the colour is kept.
  allNear(t, await linear(2.04, 1.04, 0.54), [0.961081, 0.54533, 0.337455], 2e-6);
  allNear(t, await linear(Infinity, -1, Number.NaN), 1, 1e-6);
  allNear(t, toDisplay(greys(0.254041), 'neutral').color, 0.5, 1e-4);
});

test('a picture is encoded for display once', async (t) => {
  const frame = greys(0.25, 4);
  allNear(t, reds(toDisplay(await run(frame, 'gamma=2'), 'aces')), [0.5, 1]);
  t.deepEqual(toDisplay(await run(frame, 'tonemap=agx'), 'srgb'), toDisplay(frame, 'agx'));
  const stillLinear = await run(frame, 'tonemap=aces,exposure=2,encode=false');
  t.falsy(stillLinear.encoded);
  allNear(t, reds(stillLinear), [narkowicz(0.5), 1]);
});

test('exposure scales colours, layers and variance', async (t) => {
  const frame = { ...greys(2), variance: greys(0.25).color, layers: { part: greys(1).color } };
  t.deepEqual(await run(frame, 'exposure=4'), {
    ...greys(8),
    variance: greys(4).color,
    layers: { part: greys(4).color },
  });
});

test('automatic exposure ignores the unit and a black backdrop', async (t) => {
  for (const unit of [1e-6, 1, 1e6]) {
    allNear(t, reds(await run(greys(0, unit, 4 * unit), 'exposure=auto')), [0, 0.09, 0.36]);
    allNear(t, reds(await run(greys(unit, 4 * unit), 'exposure=peak')), [0.25, 1]);
  }
  t.deepEqual(reds(await run(greys(0), ['exposure=auto', 'exposure=peak'])), [0]);
});

test('white balance changes nothing at 6504 K, and makes a tungsten lamp nearly white', async (t) => {
  const illuminantA = painted(1, 1, () => [1.8452, 0.8262, 0.2333]);
  allNear(t, (await run(illuminantA, 'white-balance')).color, illuminantA.color);
  allNear(t, (await run(illuminantA, 'white-balance=2856')).color, [1, 1, 1], 0.05);
});

test('bloom keeps the light’s total, even in a corner, and spreads it as far as asked', async (t) => {
  const lamp = (at) => painted(100, 61, (x, y) => (x === at && y === at ? 11 : 0));
  for (const radius of [0.001, 0.05, 3])
    allNear(t, [sum(reds(await run(lamp(0), `bloom=0.5,radius=${radius}`)))], [11]);
  const spread = reds(await run(lamp(30), 'bloom=1,radius=0.05,threshold=1'));
  allNear(t, [Math.sqrt(sum(spread.map((value, i) => value * ((i % 100) - 30) ** 2)) / 10)], [5], 0.1);
  allNear(t, [spread[3030]], [1 + 10 / (2 * Math.PI * 25)], 0.01);
});

test('fireflies dims a lone pixel and spares a thin line', async (t) => {
  const scene = (spark) =>
    painted(9, 9, (x, y) => (x === y && x < 4 ? 1 : x === 7 ? 50 : x === 2 && y === 7 ? spark : 1));
  const result = reds(await run(scene(1000), 'fireflies=3'));
  allNear(t, result.slice(9, 72), reds(scene(3)).slice(9, 72));
});

test('resize averages when it shrinks, interpolates when it enlarges, and takes the AOVs along', async (t) => {
  const frame = { ...greys(1, 3, 5, 11), variance: greys(4, 4, 4, 4).color, depth: Float32Array.of(1, 2, 3, 4) };
  t.deepEqual(await run(frame, 'resize=2x1'), {
    ...greys(2, 8),
    variance: greys(2, 2).color,
    depth: Float32Array.of(1.5, 3.5),
  });
  t.deepEqual(reds(await run(greys(0, 4), 'resize=4x1')), [0, 1, 3, 4]);
  const full = frameWithAovs(13, 7);
  t.deepEqual(await run(full, 'resize=13x7'), full);
  allNear(t, [sum((await run(full, 'resize=5x3')).albedo) / 15], [sum(full.albedo) / 91]);
});

test('flip mirrors each way', async (t) => {
  const frame = { ...painted(2, 2, (x, y) => x + 2 * y), depth: Float32Array.of(0, 1, 2, 3) };
  t.deepEqual(reds(await run(frame, 'flip=horizontal')), [1, 0, 3, 2]);
  t.deepEqual([...(await run(frame, 'flip=vertical')).depth], [2, 3, 0, 1]);
});

test('save writes the picture of its moment, with a gamma for 8 bits only, and passes it on', async (t) => {
  const context = recorder();
  const steps = ['save=a.png,gamma=2', 'save=b.hdr,gamma=2', 'exposure=2', 'save=c.png,curve=aces'];
  t.deepEqual(await run(greys(0.25), steps, context), greys(0.5));
  t.deepEqual(context.saved, [
    { name: 'a.png', frame: { ...greys(0.5), encoded: true }, curve: undefined },
    { name: 'b.hdr', frame: greys(0.25), curve: undefined },
    { name: 'c.png', frame: greys(0.5), curve: 'aces' },
  ]);
});

test('save-gbuffer maps normals into [0, 1], and says what the picture lacks', async (t) => {
  const context = recorder();
  const frame = { ...greys(9), albedo: greys(0.5).color, normal: Float32Array.of(0, -1, 0) };
  await run(frame, 'save-gbuffer=albedo=a.png,normal=n.png', context);
  t.deepEqual(
    context.saved.map(({ name, frame }) => [name, ...toDisplay(frame, 'linear').color]),
    [
      ['a.png', 0.5, 0.5, 0.5],
      ['n.png', 0.5, 0, 0.5],
    ],
  );
  await t.throwsAsync(run(greys(1), 'save-gbuffer=a.png'), { message: /needs albedo, which the picture lacks/ });
});

test('no step changes its input', async (t) => {
  for (const spec of 'exposure gamma tonemap white-balance=3000 bloom=radius=0.3 fireflies=1 resize=3x9 flip=vertical denoise'.split(
    ' ',
  )) {
    const frame = frameWithAovs(6, 5);
    t.notDeepEqual((await run(frame, spec)).color, frame.color, spec);
    t.deepEqual(frame, frameWithAovs(6, 5), spec);
  }
});

test('comparison: closed forms, and the trimmed error drops one pixel in 200', (t) => {
  const reference = painted(20, 10, () => 0.3);
  const sparkling = painted(20, 10, (x, y) => (x + y === 0 ? 10.3 : 0.4));
  const { relMse, trimmedRelMse, rmse, meanRatio } = compareFrames(sparkling, reference);
  allNear(t, [relMse, trimmedRelMse, rmse ** 2, meanRatio], [5.0995, 0.1, 0.50995, 0.4495 / 0.3]);
  t.throws(() => compareFrames(greys(1), reference), { message: /1x1 and 20x10/ });
  const [none, some, max] = reds(errorMap(greys(1, 1.1, Number.NaN), greys(1, 1, 1)));
  t.true(none === 0 && some > 0 && max > some);
});
