// Whole renders of rooms. Portals must lower the noise, and leave the picture as it is.
import test from 'ava';
import { compareFrames } from 'lumenflow';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { rendererHere } from '../support/render-here.js';
import { cornersOf, DOOR, room, SKYLIGHT } from '../support/rooms.js';

const SKY = { type: 'environment', radiance: 3 };
const SUN = { type: 'directional', direction: [1, -0.6, -0.3], angle: 1, irradiance: 30 };
const PLAIN = { type: 'path', splitting: false };

const withoutPortals = (scene) => ({ ...scene, lights: scene.lights.map((each) => ({ ...each, findPortals: false })) });

/** Lambert's formula for the irradiance from a polygon of radiance 1, at a point that faces +Y. */
function irradianceFrom(corners, point) {
  const towards = corners.map((corner) => corner.map((value, k) => value - point[k]));
  const terms = towards.map((a, index) => {
    const b = towards[(index + 1) % towards.length];
    const normal = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
    const sine = Math.hypot(...normal);
    return (Math.atan2(sine, a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) * normal[1]) / sine;
  });
  return Math.abs(terms.reduce((sum, term) => sum + term)) / 2;
}

const SPOT = [1, 0, 1];
/** Each ray of the camera meets the floor within a centimetre of `SPOT`, where the red albedo is 0.5. */
const onSpot = (lights) =>
  room({
    openings: [SKYLIGHT],
    lights,
    camera: { type: 'perspective', position: [1, 1, 1], target: SPOT, up: [0, 0, 1], fov: 1 },
    film: { width: 4, height: 4 },
  });
const red = ({ color }) => color.reduce((sum, value, at) => (at % 3 === 0 ? sum + (3 * value) / color.length : sum), 0);

for (const [name, fields, spp] of [
  ['found', {}, 128],
  ['marked on a wall', { portals: [{ corners: cornersOf(DOOR) }], findPortals: false }, 8192],
]) {
  test(`the floor under a skylight has Lambert’s irradiance, with a portal ${name}`, async (t) => {
    const scene = { ...onSpot([{ ...SKY, ...fields }]), integrator: { ...PLAIN, maxDepth: 2 } };
    const expected = (0.5 * SKY.radiance * irradianceFrom(cornersOf(SKYLIGHT), SPOT)) / Math.PI;
    agrees(t, await overSeeds(scene, { spp, statistic: red }), expected, 0.08);
  });
}

const LAMP = {
  type: 'sphere',
  center: [1, 2.3, -1],
  radius: 0.15,
  emission: { radiance: 10 },
  material: { type: 'black' },
};
const SUNNY = room({ thickness: 0.2, lights: [SKY, SUN], shapes: [LAMP], film: { width: 16, height: 12 } });
/** The mean of the top right quarter. That leaves out the window and the patch of sunlight, which would hide a fault. */
const walls = ({ color, width }) => {
  const top = color.filter((_, at) => Math.floor(at / 3) % width >= width / 2 && at < color.length / 2);
  return top.reduce((sum, value) => sum + value) / top.length;
};
const measure = (scene, integrator, spp) =>
  overSeeds({ ...scene, integrator: { ...integrator, maxDepth: 4 } }, { spp, seeds: 16, statistic: walls });

test('a room with sun, sky and a lamp looks the same with portals, from the camera and from the lights', async (t) => {
  const expected = await measure(withoutPortals(SUNNY), PLAIN, 2048);
  agrees(t, await measure(SUNNY, PLAIN, 512), expected, 0.04, 'path');
  agrees(t, await measure(SUNNY, { type: 'bdpt' }, 128), expected, 0.04, 'bdpt');
  agrees(t, await measure(SUNNY, { type: 'light' }, 1024), expected, 0.04, 'light');
});

test('a shaft of sunlight in haze looks the same with portals, and has less noise', async (t) => {
  const scene = room({
    lights: [SUN],
    media: { haze: { type: 'homogeneous', scattering: 0.02, absorption: 0 } },
    shapes: [{ type: 'cube', material: { type: 'invisible' }, interior: 'haze', transform: { scale: 8 } }],
    camera: { type: 'perspective', position: [-1.5, 1, 1.8], target: [-1.5, 1, -2], fov: 5, medium: 'haze' },
    film: { width: 8, height: 8 },
    integrator: { ...PLAIN, maxDepth: 2 },
  });
  const [ours, plain] = await Promise.all([scene, withoutPortals(scene)].map((each) => overSeeds(each, { spp: 1024 })));
  agrees(t, ours, plain, 0.05);
  t.true((await noiseOf(scene)) < (await noiseOf(withoutPortals(scene))) / 10);
});

async function noiseOf(scene) {
  const render = await rendererHere(scene);
  return compareFrames(render(16, 1), render(16, 2)).trimmedRelMse;
}

for (const [name, lights] of Object.entries({ 'the sky': [SKY], 'sun and sky': [SKY, SUN] })) {
  test(`portals take away two thirds of the error in a room under ${name}`, async (t) => {
    const scene = room({ thickness: 0.2, lights, film: { width: 32, height: 24 }, integrator: PLAIN });
    t.true((await noiseOf(scene)) < (await noiseOf(withoutPortals(scene))) / 3);
  });
}
