import test from 'ava';
import { normalize } from '../../dist/domain/matrix.js';
import { ballMesh, stageOf } from '../geometry/stage.js';
import { seededRandom } from '../support/chi-square.js';
import { near } from '../support/near.js';
import { probePacking } from '../support/probes.js';
import { CASES } from './cases.js';
import {
  bsdfAt,
  direction,
  dot,
  Importance,
  Radiance,
  randomDirection,
  randomFour,
  shaded,
  tiltedBy,
  UP,
} from './probe.js';

test('a tilted normal dims an overhead light by its cosine, traced from either end and seen from anywhere', (t) => {
  const grey = { type: 'lambert', albedo: 0.5 };
  for (const bsdf of [shaded(grey, { shadingNormal: direction(30) }), shaded({ ...grey, normalMap: tiltedBy(30) })]) {
    for (const camera of [UP, direction(40, 70), direction(80, 180)]) {
      near(t, Math.PI * bsdf.evaluate(camera, UP, Radiance).value[0], 0.433, 1e-4);
      near(t, (Math.PI * bsdf.evaluate(UP, camera, Importance).value[0]) / camera[2], 0.433, 1e-4);
    }
  }
});

test('a flat normal map and a level bump map change nothing', (t) => {
  const { material } = CASES['anisotropic GGX'];
  const place = { shadingNormal: direction(10, 50), dpdu: [2, 1, 0], dpdv: [1, -3, 0] };
  const valueWith = (maps) => shaded({ ...material, ...maps }, place).evaluate(direction(30), direction(40, 170)).value;
  near(t, valueWith({ normalMap: { map: [0.5, 0.5, 1] } }), valueWith({}));
  near(t, valueWith({ bump: { height: 0.7 } }), valueWith({}));
});

test('a mirror under a 60° normal map sends all light back out, from every direction', (t) => {
  const mirror = shaded(CASES['tilted mirror'].material);
  const random = seededRandom(1);
  for (let trial = 0; trial < 500; trial++) {
    const wo = randomDirection(random);
    const { wi, weight } = mirror.sample(wo, randomFour(random));
    t.true(wi[2] * wo[2] > 0);
    t.deepEqual(weight, [1, 1, 1]);
  }
});

test('no light comes through an opaque sheet, however its normal is tilted', (t) => {
  const random = seededRandom(2);
  for (const name of ['lambert', 'GGX metal', 'plastic', 'Burley’s disney', 'coated metal']) {
    const bsdf = shaded({ ...CASES[name].material, normalMap: tiltedBy(60) });
    for (let trial = 0; trial < 300; trial++) {
      const [wo, wi] = [direction(90 * random(), 360 * random()), direction(90 + 90 * random(), 360 * random())];
      for (const mode of [Radiance, Importance]) t.deepEqual(bsdf.evaluate(wo, wi, mode).value, [0, 0, 0]);
    }
  }
});

test('normal maps are read in their spaces', (t) => {
  const place = { dpdu: [0, 2, 0], dpdv: [-2, 0, 0] };
  const normalOf = (more) => shaded({ type: 'lambert', normalMap: { map: [0.8, 0.5, 0.9], ...more } }, place).normal;
  near(t, normalOf({}), [0, 0.6, 0.8]);
  near(t, normalOf({ strength: 2 }), normalize([0, 1.2, 0.8]));
  near(t, normalOf({ space: 'world' }), [0.6, 0, 0.8]);
  near(t, normalOf({ space: 'additive' }), normalize([0.6, 0, 1.8]));
});

test('a ramp of heights tilts the normal by its slope, in each measure', (t) => {
  // 0.01 a texel along u, and 0.02 along v: 0.08 and 0.16 over the unit square.
  const data = Float32Array.from({ length: 64 }, (_, index) => 0.01 * (index % 8) - 0.02 * Math.floor(index / 8));
  const packing = probePacking({}, { bitmaps: { ramp: { width: 8, height: 8, channels: 1, data } } });
  const normalOf = (slope, edgeTangents) => {
    const bump = { height: { type: 'bitmap', file: 'ramp' }, scale: 5, slope };
    return shaded(
      { type: 'lambert', bump },
      { u: 0.5, v: 0.5, dpdu: [2, 0, 0], dpdv: [0, 8, 0], edgeTangents },
      packing,
    ).normal;
  };
  near(t, normalOf('world'), normalize([-0.4 / 2, -0.8 / 8, 1]));
  near(t, normalOf('texel'), normalize([-0.05, -0.1, 1]));
  near(t, normalOf('texel-tangent'), normalize([-0.1, 0.2, 1]));
  near(t, normalOf('texel-tangent', true), normalize([-0.1 / 2, 0.2 / 8, 1]));
});

test('a map inside a mix does what it does outside', (t) => {
  const bumpy = { type: 'plastic', roughness: 0.3, normalMap: tiltedBy(30, 40) };
  const place = { dpdu: [1, 1, 0], dpdv: [-1, 1, 0] };
  const valueFor = (material) => shaded(material, place).evaluate(direction(50), direction(20, 100)).value;
  near(t, valueFor({ type: 'mix', first: bumpy, second: bumpy }), valueFor(bumpy));
});

/** The cosine-weighted light on a white ball of 16 by 8 facets from a lamp far along +X, and what a true ball has. */
function litBall(stage, origin, heading) {
  const hit = stage.intersect(origin, heading);
  const bsdf = bsdfAt(stage.heap, stage.heap.kernel.probeShade(stage.surface));
  const lamp = [1, 0, 0];
  const { value } = bsdf.evaluate(
    heading.map((x) => -x),
    lamp,
  );
  const lit = !stage.occluded(stage.spawn(lamp, { shadow: true }), lamp);
  return { seen: lit ? Math.PI * value[0] : 0, due: Math.max(0, dot(hit.shadingNormal, lamp)) };
}

test('a coarse smooth ball has no steps at its terminator, and no light inside', (t) => {
  const stage = stageOf(
    { shapes: [{ type: 'mesh', file: 'ball', material: CASES.lambert.material, transform: { rotate: [10, 20, 7] } }] },
    { ball: ballMesh(16, 8) },
  );
  const random = seededRandom(3);
  for (let trial = 0; trial < 400; trial++) {
    const outward = randomDirection(random);
    const { seen, due } = litBall(
      stage,
      outward.map((x) => 3 * x),
      outward.map((x) => -x),
    );
    near(t, seen, due, 0.02);
    t.is(litBall(stage, [0, 0, 0], outward).seen, 0);
  }
});
