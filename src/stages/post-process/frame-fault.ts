import { isRecord } from '../../domain/codec/codec.js';
import { AOV_CHANNELS } from '../../domain/frame.js';
import { AOVS } from './pixels.js';

const isSide = (value: unknown): value is number => Number.isInteger(value) && (value as number) > 0;

/** Why a value that a user's code returned is not a frame, or undefined if it is one. */
export function frameFault(value: unknown): string | undefined {
  if (!isRecord(value)) {
    const found = value === undefined || value === null ? 'nothing' : `a value of type ${value.constructor?.name}`;
    return `expected an object with width, height and color, found ${found}`;
  }
  const { width, height, layers = {}, channels: others = {} } = value;
  if (!isSide(width) || !isSide(height))
    return `width and height must be whole numbers above 0, not ${width} and ${height}`;
  if (!isRecord(layers)) return 'layers must be an object of names';
  if (!isRecord(others)) return 'channels must be an object of names';

  const arrayFault = (name: string, data: unknown, channels: number, mayBeWhole = false): string | undefined => {
    if (!(data instanceof Float32Array || (mayBeWhole && data instanceof Uint32Array)))
      return `${name} must be a Float32Array`;
    const needed = width * height * channels;
    return data.length === needed
      ? undefined
      : `${name} has ${data.length} values, but ${width}x${height} needs ${needed}`;
  };
  return [
    arrayFault('color', value.color, 3),
    ...AOVS.filter((aov) => value[aov] !== undefined).map((aov) => arrayFault(aov, value[aov], AOV_CHANNELS[aov])),
    ...Object.entries(layers).map(([name, data]) => arrayFault(`layers.${name}`, data, 3)),
    value.alpha === undefined ? undefined : arrayFault('alpha', value.alpha, 1),
    ...Object.entries(others).map(([name, data]) => arrayFault(`channels.${name}`, data, 1, true)),
  ].find(Boolean);
}
