import { length, normalize, scale, transformVector, type Vec3 } from '../../../domain/matrix.js';
import type { LightInput } from '../../../domain/scene/light.js';
import { enrol, transformOf } from '../conventions.js';
import { SUN_RADIUS, skyImage, sunlight, type Weather } from '../daylight/clear-sky.js';
import { sunPosition } from '../daylight/sun-position.js';
import type { Plugin } from '../xml/plugin.js';
import type { Context } from './context.js';

const HOUR = 3_600_000;

/** As it is given, or as it is at a place and time: by default a July afternoon in Tokyo. */
function towardsSun(emitter: Plugin): Vec3 {
  const setting = (name: string, fallback: number): number => emitter.number(name) ?? fallback;
  const midnight = Date.UTC(setting('year', 2010), setting('month', 7) - 1, setting('day', 10));
  const hours = setting('hour', 15) + setting('minute', 0) / 60 + setting('second', 0) / 3600 - setting('timezone', 9);
  const place = { latitude: setting('latitude', 35.6894), longitude: setting('longitude', 139.6917) };
  const given = emitter.vector('sun_direction');
  if (given && length(given) === 0) emitter.fail('the direction of the sun must not be 0, 0, 0');
  return given ? normalize(given) : sunPosition({ ...place, time: midnight + hours * HOUR });
}

function numberWithin(emitter: Plugin, name: string, least: number, most: number): number | undefined {
  const value = emitter.number(name);
  if (value === undefined || (value >= least && value <= most)) return value;
  return emitter.fail(`${name}: expected a number from ${least} to ${most}, found ${value}`, emitter.property(name));
}

const strengthOf = (emitter: Plugin, name: string): number => {
  const common = emitter.number('scale') ?? 1;
  return emitter.number(name) ?? common;
};

function sun(emitter: Plugin, weather: Weather): LightInput {
  return {
    type: 'directional',
    direction: transformVector(emitter.transform('to_world'), scale(weather.sun, -1)),
    irradiance: scale(sunlight(weather), strengthOf(emitter, 'sun_scale')),
    angle: SUN_RADIUS * (emitter.number('sunRadiusScale') ?? 1),
  };
}

function sky(emitter: Plugin, weather: Weather, { images }: Context): LightInput {
  emitter.warn('Preetham’s sky stands in for Hosek and Wilkie’s; it takes no light from the ground');
  emitter.ignore('albedo', 'extend');
  const image = skyImage(weather, numberWithin(emitter, 'stretch', 1, 2));
  return {
    type: 'environment',
    radiance: { type: 'bitmap', file: enrol(images, '#sky', image), encoding: 'linear' },
    scale: strengthOf(emitter, 'sky_scale'),
    transform: transformOf(emitter.transform('to_world')),
  };
}

/** `sun`, `sky` and `sunsky`. */
export function daylight(emitter: Plugin, context: Context): LightInput[] {
  emitter.ignore('resolution');
  const weather = { sun: towardsSun(emitter), turbidity: numberWithin(emitter, 'turbidity', 1, 10) ?? 3 };
  if (!(weather.sun[1] > 0)) {
    emitter.warn('the sun is below the horizon, so there is no daylight');
    emitter.abandon();
    return [];
  }
  return [
    ...(emitter.type === 'sky' ? [] : [sun(emitter, weather)]),
    ...(emitter.type === 'sun' ? [] : [sky(emitter, weather, context)]),
  ];
}
