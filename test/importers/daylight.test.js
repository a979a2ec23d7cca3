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

const daylight = (type, body, target = '0, 1, 0') => ({
  's.xml': `<scene version="0.6.0"><emitter type="${type}">${body}</emitter>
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
