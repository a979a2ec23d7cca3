import {
  fromAxes,
  invert,
  isInvertible,
  length,
  type Matrix,
  multiply,
  normalize,
  scale,
  transformVector,
  type Vec3,
} from '../../../domain/matrix.js';
import type { LightInput } from '../../../domain/scene/light.js';
import { addNamed, transformOf } from '../conventions.js';
import { SUN_RADIUS, skyImage, sunlight, type Weather } from '../daylight/clear-sky.js';
import { sunPosition } from '../daylight/sun-position.js';
import type { Plugin } from '../xml/plugin.js';
import type { Context } from './context.js';

const HOUR = 3_600_000;

/** The sky's frame has +X east, +Y up and +Z south, as the old versions have. Version 3 has −Y, +Z and +X for these. */
const Z_UP = fromAxes([0, -1, 0], [0, 0, 1], [1, 0, 0]);

/** From the sky's frame to the world. */
function frameOf(emitter: Plugin, { legacy }: Context): Matrix {
  const toWorld = emitter.transform('to_world');
  if (!isInvertible(toWorld)) return emitter.fail('the transform flattens the sky; no scale may be 0') ?? Z_UP;
  return legacy ? toWorld : multiply(toWorld, Z_UP);
}

/** In the sky's frame: as it is given in the world, or as it is at a place and time, by default a July afternoon in Tokyo. */
function towardsSun(emitter: Plugin, frame: Matrix): Vec3 {
  const setting = (name: string, fallback: number): number => emitter.number(name) ?? fallback;
  const midnight = Date.UTC(setting('year', 2010), setting('month', 7) - 1, setting('day', 10));
  const hours = setting('hour', 15) + setting('minute', 0) / 60 + setting('second', 0) / 3600 - setting('timezone', 9);
  const place = { latitude: setting('latitude', 35.6894), longitude: setting('longitude', 139.6917) };
  const given = emitter.vector('sun_direction');
  if (given && length(given) === 0) emitter.fail('the direction of the sun must not be 0, 0, 0');
  if (given) return normalize(transformVector(invert(frame), given));
  return sunPosition({ ...place, time: midnight + hours * HOUR });
}

function numberWithin(emitter: Plugin, name: string, min: number, max: number): number | undefined {
  const value = emitter.number(name);
  if (value === undefined || (value >= min && value <= max)) return value;
  return emitter.fail(`${name}: expected a number from ${min} to ${max}, found ${value}`, emitter.property(name));
}

const strengthOf = (emitter: Plugin, name: string): number => {
  const common = emitter.number('scale') ?? 1;
  return emitter.number(name) ?? common;
};

/** The unit vector whose angle from the zenith is `stretch` times as large. */
function stretched(direction: Vec3, stretch: number): Vec3 {
  const ring = Math.hypot(direction[0], direction[2]);
  if (stretch === 1 || ring === 0) return direction;
  const polar = stretch * Math.atan2(ring, direction[1]);
  return [(direction[0] * Math.sin(polar)) / ring, Math.cos(polar), (direction[2] * Math.sin(polar)) / ring];
}

interface Dome {
  readonly frame: Matrix;
  readonly stretch: number;
}

function sun(emitter: Plugin, weather: Weather, { frame, stretch }: Dome): LightInput {
  const aperture = numberWithin(emitter, 'sun_aperture', 0, 180);
  return {
    type: 'directional',
    direction: transformVector(frame, scale(stretched(weather.sun, stretch), -1)),
    irradiance: scale(sunlight(weather), strengthOf(emitter, 'sun_scale')),
    angle: aperture === undefined ? SUN_RADIUS * (emitter.number('sunRadiusScale') ?? 1) : aperture / 2,
  };
}

function sky(emitter: Plugin, weather: Weather, { frame, stretch }: Dome, { images, reserve }: Context): LightInput {
  emitter.warn('Preetham’s sky stands in for Hosek and Wilkie’s; it takes no light from the ground');
  emitter.ignore('albedo', 'extend');
  const image = skyImage(weather, reserve, stretch);
  return {
    type: 'environment',
    radiance: { type: 'bitmap', file: addNamed(images, '#sky', image), encoding: 'linear' },
    scale: strengthOf(emitter, 'sky_scale'),
    transform: transformOf(frame),
  };
}

/** `sun`, `sky` and `sunsky`. */
export function daylight(emitter: Plugin, context: Context): LightInput[] {
  emitter.ignore('resolution');
  const dome = { frame: frameOf(emitter, context), stretch: numberWithin(emitter, 'stretch', 1, 2) ?? 1 };
  const weather = { sun: towardsSun(emitter, dome.frame), turbidity: numberWithin(emitter, 'turbidity', 1, 10) ?? 3 };
  if (!(weather.sun[1] > 0)) {
    emitter.warn('the sun is below the horizon, so there is no daylight');
    emitter.abandon();
    return [];
  }
  return [
    ...(emitter.type === 'sky' ? [] : [sun(emitter, weather, dome)]),
    ...(emitter.type === 'sun' ? [] : [sky(emitter, weather, dome, context)]),
  ];
}
