import test from 'ava';
import { stageOf } from '../geometry/stage.js';
import { seededRandom } from '../support/chi-square.js';
import { near } from '../support/near.js';
import { records } from '../support/probes.js';
import { albedoOf, meanAndError, toleranceOf } from './checks.js';
import { bsdfAt, direction, Lobe, randomFour, shaded } from './probe.js';

const UP = [0, 1, 0];
const distance = [0.5, 2, 6];
// At an albedo of 0.33 the profile's width is the mean free path over 3.5.
const material = { type: 'dielectric', subsurface: { distance, albedo: 0.33 } };
const shareWithin = (radius) =>
  distance.map((path) => 1 - Math.exp((-3.5 * radius) / path) / 4 - (3 * Math.exp((-3.5 * radius) / path / 3)) / 4);

/** Enters the first shape from above, and returns a function from four numbers to an exit. */
function entering(shapes) {
  const stage = stageOf({ shapes });
  const { heap, surface } = stage;
  const entry = stage.intersect([0, 5, 0], [0, -1, 0]);
  const bsdf = bsdfAt(heap, heap.kernel.probeShade(surface));
  const exit = heap.create(records.Surface, {});
  const [position, shadingNormal] = ['position', 'shadingNormal'].map((name) =>
    heap.view(Float32Array, exit + records.Surface.fields[name][0], 3),
  );
  if (!(bsdf.sample(UP, [0.5, 0.5, 0.9, 0]).lobe & Lobe.Subsurface)) throw new Error('the light did not enter');
  return (u) => {
    const { exitBsdf, weight } = bsdf.subsurface(surface, u, exit);
    if (!exitBsdf) return undefined;
    const radius = Math.hypot(...entry.position.slice(0, 3).map((x, axis) => x - position[axis]));
    return {
      weight,
      radius,
      shadingNormal: [...shadingNormal],
      bsdf: () => bsdfAt(heap, bsdf.subsurface(surface, u, exit, true).exitBsdf),
    };
  };
}

/** For each pair of radii: the light that comes out within the first is what the profile has within the second. */
function checkSpread(t, exitFor, radii) {
  const random = seededRandom(1);
  const exits = Array.from({ length: 12_000 }, () => exitFor(randomFour(random)));
  for (const [radius, profileRadius] of radii) {
    for (const [channel, due] of shareWithin(profileRadius).entries()) {
      const { mean, error } = meanAndError(exits.map((exit) => (exit?.radius < radius ? exit.weight[channel] : 0)));
      near(t, mean, due, 4 * error);
    }
  }
}

test('light spreads over a plane by the profile, and all of it comes out', (t) => {
  const exitFor = entering([{ type: 'quad', material, transform: { scale: 200 } }]);
  checkSpread(
    t,
    exitFor,
    [0.2, 1, 100].map((radius) => [radius, radius]),
  );
});

// A cap of a sphere has the area of the disk whose radius is its chord.
test('light comes out all round a ball, and not on the shapes beside it', (t) => {
  const exitFor = entering([
    { type: 'sphere', material },
    { type: 'quad', material, transform: { scale: 9, translate: [0, -1.1, 0] } },
  ]);
  checkSpread(t, exitFor, [[100, 2]]);
});

test('on a plane no sample is lost, and the colours’ weights always average 1', (t) => {
  const exitFor = entering([{ type: 'quad', material, transform: { scale: 200 } }]);
  const random = seededRandom(2);
  for (let sample = 0; sample < 50; sample++) {
    const [r, g, b] = exitFor(randomFour(random)).weight;
    near(t, (r + g + b) / 3, 1, 0.01);
  }
});

test('the way out loses nothing, even from a body whose normals point inwards', (t) => {
  const { shadingNormal, bsdf } = entering([{ type: 'quad', material, flipNormals: true, transform: { scale: 9 } }])([
    0.3, 0.3, 0.1, 0.5,
  ]);
  near(t, shadingNormal, UP);
  const [albedo] = albedoOf({ ...bsdf(), crossing: () => [0, 0, 0] }, UP);
  near(t, albedo.mean, 1, toleranceOf(albedo));
});

test('extreme numbers give a finite exit or none', (t) => {
  const exitFor = entering([{ type: 'cube', material }]);
  const ends = [0, 0.25, 1 - 2 ** -24];
  const exits = ends.flatMap((x) => ends.flatMap((y) => ends.flatMap((z) => ends.map((w) => exitFor([x, y, z, w])))));
  t.true(exits.some(Boolean));
  for (const exit of exits.filter(Boolean))
    t.true(
      exit.weight.every((weight) => weight >= 0 && weight < 100),
      `${exit.weight}`,
    );
});

test('with subsurface scattering off, a material is a diffuse one of the same albedo', (t) => {
  for (const body of [material, { ...material, type: 'disney', diffuse: 'lambert', roughness: 0 }]) {
    const diffusing = shaded(body);
    diffusing.heap.kernel.useSubsurface(false);
    const standIn = shaded(body);
    diffusing.heap.kernel.useSubsurface(true);
    t.deepEqual(
      [diffusing, standIn].map(({ lobes }) => lobes & (Lobe.Subsurface | Lobe.Diffuse)),
      [Lobe.Subsurface, Lobe.Diffuse],
    );
    const [seen, due] = [standIn, diffusing].map((bsdf) => albedoOf(bsdf, direction(50), 400)[0]);
    near(t, seen.mean, due.mean, toleranceOf(seen, due));
  }
});
