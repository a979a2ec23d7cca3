// Targets send more light paths to glass, and change nothing that a light emits.
import test from 'ava';
import { cross, dot, length, subtract } from '../../dist/domain/matrix.js';
import { targetsOf } from '../../dist/stages/build-bvh/lights/cluster-targets.js';
import { chiSquareOnSphere, seededRandom } from '../support/chi-square.js';
import { near } from '../support/near.js';
import { assertMean, buildLights, draw, WORLD_RADIUS } from './support.js';

const { PI } = Math;
const CENTER = [0, -4, 0];
const RADIUS = 1;
const ball = (material, center = CENTER) => ({ type: 'sphere', center, radius: RADIUS, material });
const GLASS = { type: 'dielectric' };
/** The solid angle of the ball from the origin. */
const SEEN = 2 * PI * (1 - Math.sqrt(1 - (RADIUS / 4) ** 2));
const tinyLamp = { type: 'quad', flipNormals: true, emission: { radiance: 1e4 }, transform: { scale: 0.01 } };

/** `power` is all that the light emits, and `caught` what falls on the ball, both in closed form. */
const LIGHTS = {
  point: { lights: [{ type: 'point', position: [0, 0, 0], intensity: 2 }], power: 8 * PI, caught: 2 * SEEN },
  spot: {
    lights: [{ type: 'spot', position: [0, 0, 0], direction: [0, -1, 0], angle: 60, innerAngle: 60, intensity: 2 }],
    power: 2 * PI,
    caught: 2 * SEEN,
  },
  quad: { shapes: [tinyLamp], power: PI, caught: PI * (RADIUS / 4) ** 2 },
  directional: {
    lights: [{ type: 'directional', direction: [3, -4, 0], irradiance: 5 }],
    power: 5 * PI * WORLD_RADIUS ** 2,
    caught: 5 * PI * RADIUS ** 2,
  },
  sky: {
    lights: [{ type: 'environment', radiance: 1 }],
    power: 4 * PI * PI * WORLD_RADIUS ** 2,
    caught: 4 * PI * PI * RADIUS ** 2,
  },
};

const beside = ({ lights, shapes = [] }, shape) => buildLights({ lights, shapes: [...shapes, shape] });

function meetsBall(start) {
  const [offset, direction] = [subtract(CENTER, start.origin), start.direction.slice(0, 3)];
  return dot(offset, direction) > 0 && length(cross(offset, direction)) < RADIUS;
}

function shareThatMeets(lights) {
  const random = seededRandom(4);
  return Array.from({ length: 1000 }, () => lights.emit(draw(random, 5))).filter(meetsBall).length / 1000;
}

for (const [name, light] of Object.entries(LIGHTS)) {
  const lights = beside(light, ball(GLASS));

  test(`${name}: a third of its paths hit a glass ball, and few a matte one`, (t) => {
    t.true(shareThatMeets(lights) > 1 / 3);
    t.true(shareThatMeets(beside(light, ball({ type: 'lambert' }))) < 0.1);
  });

  test(`${name}: with a target, it gives the ball and the rest their power, with the pdfs that it reports`, (t) => {
    const random = seededRandom(1);
    const weightIf = (counts) => () => {
      const start = lights.emit(draw(random, 5));
      return counts(start) ? start.weight[0] : 0;
    };
    assertMean(t, 6000, weightIf(Boolean), light.power);
    assertMean(t, 6000, weightIf(meetsBall), light.caught);
    for (let trial = 0; trial < 50; trial++) {
      const start = lights.emit(draw(random, 5));
      const { position, direction } = lights.emissionPdf(start.direction);
      near(t, [position / start.positionPdf, direction / start.directionPdf], [1, 1], 2e-3);
    }
  });
}

for (const [name, center] of Object.entries({ quad: [3, -0.3, 0], spot: [3, -2, 0] })) {
  test(`${name}: with the ball partly where it is dark, directions follow their pdf and no power is lost`, (t) => {
    const lights = beside(LIGHTS[name], ball(GLASS, center));
    const random = seededRandom(2);
    const weights = () => lights.emit(draw(random, 5))?.weight[0] ?? 0;
    t.true(Array.from({ length: 200 }, weights).includes(0));
    assertMean(t, 6000, weights, LIGHTS[name].power);
    const sample = (next) => lights.emit([0.3, 0.6, 0.5, next(), next()])?.direction;
    const pdf = (direction) => lights.emissionPdf(direction).direction;
    const { passed, message } = chiSquareOnSphere({ sample, pdf, samples: 6000, cells: [8, 8], depth: 6 });
    t.true(passed, message);
  });
}

test('any number of bounds make at most four targets, which hold them all', (t) => {
  const random = seededRandom(3);
  const causticBounds = Array.from({ length: 300 }, () => ({
    center: draw(random, 3),
    radius: random() / 50,
    projectedArea: 1,
  }));
  const targets = targetsOf(causticBounds);
  const holds = (target, { center, radius }) => length(subtract(center, target.center)) + radius < target.radius + 1e-9;
  t.is(targets.length, 4);
  t.true(causticBounds.every((bounds) => targets.some((target) => holds(target, bounds))));
  t.is(targetsOf([causticBounds[0], causticBounds[0]]).length, 1);
});
