import test from 'ava';
import { luminance } from '../../dist/domain/frame.js';
import { sunlight } from '../../dist/formats/scenes/daylight/clear-sky.js';
import { sunPosition } from '../../dist/formats/scenes/daylight/sun-position.js';
import { load, near, picture } from '../support/foreign-scenes.js';

/** In a spectrum of 1 W/(m²·nm). */
const LUX = 683 * 106.857;
const [sin, cos] = [Math.sin, Math.cos].map((of) => (degrees) => of((degrees * Math.PI) / 180));

test('the sun is due south at noon of the solstice, and rises in the east at the equinox', (t) => {
  const noon = sunPosition({ latitude: 51.48, longitude: 0, time: Date.UTC(2020, 5, 21, 12, 2) });
  near(t, noon, [0, cos(51.48 - 23.44), sin(51.48 - 23.44)], 0.003);
  near(t, sunPosition({ latitude: 0, longitude: 90, time: Date.UTC(2020, 2, 20, 0, 7) }), [1, 0, 0], 0.005);
});

test('a high sun gives about 100,000 lux, and a low one is dim and red', (t) => {
  const [high, low] = [80, 3].map((height) => sunlight({ sun: [cos(height), sin(height), 0], turbidity: 2.5 }));
  near(t, [luminance(...high) * LUX], 1e5, 1.5e4);
  t.true(low[0] < high[0] / 2 && low[0] > 4 * low[2]);
});

const daylight = (type, body, target = '0, 1, 0', version = '0.6.0') => ({
  's.xml': `<scene version="${version}"><emitter type="${type}">${body}</emitter>
    <sensor type="perspective"><float name="fov" value="1"/>
      <transform name="toWorld"><lookat origin="0, 0, 0" target="${target}"/></transform></sensor></scene>`,
});
const SUN = '<vector name="sunDirection" x="0" y="1" z="1"/>';

test('the sky is blue, thousands of nits bright, brighter by the sun, and black below the horizon', async (t) => {
  const towards = async (target) => (await picture(daylight('sky', SUN, target), { size: [1, 1], spp: 1 })).at(0, 0);
  const [zenith, bySun, opposite, ground] = await Promise.all(['0 1 0', '0 1 1.2', '0 1 -1.2', '0 -1 1'].map(towards));
  near(t, [luminance(...zenith) * LUX], 6000, 2000);
  t.true(zenith[2] > 1.5 * zenith[0] && bySun[1] > 3 * opposite[1]);
  t.deepEqual(ground, [0, 0, 0]);
});

test('sun and sky have their own scales, and at night there is neither', async (t) => {
  const scales = '<float name="sunScale" value="0"/><float name="skyScale" value="3"/>';
  const { lights } = (await load(daylight('sunsky', `${SUN}${scales}<float name="sunRadiusScale" value="10"/>`))).scene;
  t.like(lights, [{ irradiance: [0, 0, 0] }, { scale: [3, 3, 3] }]);
  near(t, [...lights[0].direction, lights[0].angle], [0, -Math.SQRT1_2, -Math.SQRT1_2, 2.679]);
  const night = await load(daylight('sunsky', '<float name="hour" value="23"/>'));
  t.deepEqual(night.scene.lights, []);
  t.regex(night.warnings.join(), /below the horizon/);
});

const sunOf = async (...scene) => (await load(daylight(...scene))).scene.lights[0];
const skyTowards = async (...scene) => (await picture(daylight(...scene), { size: [1, 1], spp: 1, seed: 1 })).at(0, 0);
const TILT = '<transform name="toWorld"><rotate x="1" angle="90"/></transform>';

test('version 3 has +Z up, +X south and −Y east', async (t) => {
  const place = (settings) =>
    Object.entries(settings).map(([name, value]) => `<float name="${name}" value="${value}"/>`);
  const at = (settings) =>
    sunOf('sunsky', place({ year: 2020, timezone: 0, ...settings }).join(''), '0, 1, 0', '3.6.0');
  const noon = await at({ latitude: 51.48, longitude: 0, month: 6, day: 21, hour: 12, minute: 2 });
  near(t, noon.direction, [-sin(51.48 - 23.44), 0, -cos(51.48 - 23.44)], 0.003);
  const morning = await at({ latitude: 0, longitude: 90, month: 3, day: 20, hour: 2, minute: 7, sun_aperture: 4 });
  near(t, [...morning.direction, morning.angle], [0, cos(30), -sin(30), 2], 0.005);
  const towards = (target) => skyTowards('sunsky', '<vector name="sun_direction" value="1, 1, 1"/>', target, '3.6.0');
  const [bySun, ...others] = await Promise.all(['1 1 1.2', '1 -1 1.2', '-1 1 1.2'].map(towards));
  t.true(others.every((color) => color[1] > 0 && bySun[1] > 2 * color[1]));
  t.deepEqual(await towards('0 1 -0.2'), [0, 0, 0]);
});

test('the sun’s direction is in the world, and a transform turns only the horizon', async (t) => {
  const given = `<vector name="sunDirection" value="0, -0.6, 0.8"/>${TILT}`;
  const upright = await sunOf('sun', '<vector name="sunDirection" value="0, 0.8, 0.6"/>');
  for (const type of ['sun', 'sunsky']) {
    const { direction, irradiance } = await sunOf(type, given);
    near(t, [direction, irradiance], [[0, 0.6, -0.8], upright.irradiance]);
  }
  const [bySun, opposite] = await Promise.all(['0 -0.7 0.8', '0 0.7 0.8'].map((to) => skyTowards('sky', given, to)));
  t.true(opposite[1] > 0 && bySun[1] > 2 * opposite[1]);
  const flat = await load(daylight('sky', `${SUN}<transform name="toWorld"><scale y="0"/></transform>`));
  t.regex(flat.problems.join(), /^s\.xml:1:\d+: the transform flattens the sky/);
});

test('stretch lowers the sun with its sky', async (t) => {
  const { direction } = await sunOf('sunsky', `${SUN}<float name="stretch" value="1.5"/>`);
  near(t, direction, [0, -cos(67.5), -sin(67.5)]);
});
