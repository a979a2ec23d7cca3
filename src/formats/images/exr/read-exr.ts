import type { Bitmap } from '../../../domain/assets.js';
import { type Frame, luminance } from '../../../domain/frame.js';
import { type Header, prefixOf, readHeader } from './header.js';
import { AOV_LAYERS, RGB, rgbChannels } from './layers.js';
import { readChannels } from './read-channels.js';

// Written from "OpenEXR File Layout" and the "Technical Introduction to OpenEXR". The picture is the data window of
// the first part, at its full resolution.

interface Picture {
  /** The channels of one grey value or of three colours. */
  readonly color: readonly string[];
  readonly alpha?: string;
  /** The colours are luminance and two chroma ratios. */
  readonly chroma?: boolean;
}

const namesIn = ({ channels }: Header): string[] => channels.map(({ name }) => name);

/** The channels that make the picture: those outside any layer if they can, otherwise those of the likeliest layer. */
function findPicture(names: readonly string[]): Picture {
  const byUpperCase = new Map(names.map((name) => [name.toUpperCase(), name]));
  const prefixes = [...new Set(names.map(prefixOf))];
  const beauty = prefixes.filter((prefix) => /(^|\.)(combined|beauty|rgba?|colou?r)\.$/i.test(prefix));
  for (const prefix of ['', ...beauty, ...prefixes]) {
    const find = (suffix: string): string | undefined => byUpperCase.get(prefix.toUpperCase() + suffix);
    const present = (...suffixes: string[]): string[] => suffixes.flatMap((suffix) => find(suffix) ?? []);
    const alpha = find('A');
    if (present(...RGB).length > 1) return { color: RGB.map((letter) => find(letter) ?? ''), alpha };
    if (present('RED', 'GREEN', 'BLUE').length === 3) return { color: present('RED', 'GREEN', 'BLUE'), alpha };
    if (present('RY', 'Y', 'BY').length === 3) return { color: present('RY', 'Y', 'BY'), alpha, chroma: true };
    if (present('X', 'Y', 'Z').length === 3) return { color: present('X', 'Y', 'Z'), alpha };
    const [grey] = present('Y', ...RGB);
    if (grey !== undefined) return { color: [grey], alpha };
  }
  return { color: [names[0]] };
}

/** In place, from RY = (R − Y) / Y, Y and BY = (B − Y) / Y. */
function chromaToRgb(data: Float32Array, stride: number): void {
  for (let i = 0; i < data.length; i += stride) {
    const y = data[i + 1];
    data[i] = (data[i] + 1) * y;
    data[i + 2] = (data[i + 2] + 1) * y;
    data[i + 1] = (y - luminance(data[i], 0, data[i + 2])) / luminance(0, 1, 0);
  }
}

export function decodeExr(bytes: Uint8Array): Bitmap {
  const header = readHeader(bytes);
  const { color, alpha, chroma } = findPicture(namesIn(header));
  const names = alpha === undefined ? color : [...color, alpha];
  const [data] = readChannels(bytes, header, [names]);
  if (chroma) chromaToRgb(data, names.length);
  const { width, height } = header.dataWindow;
  return { width, height, channels: names.length as Bitmap['channels'], data };
}

export function decodeExrFrame(bytes: Uint8Array): Frame {
  const header = readHeader(bytes);
  const names = new Set(namesIn(header));
  const complete = ([, channels]: readonly [string, readonly string[]]) => channels.every((name) => names.has(name));
  const picture = findPicture([...names]);
  const aovs = Object.entries(AOV_LAYERS).filter(complete);
  const layers = [...new Set([...names].map((name) => prefixOf(name).slice(0, -1)))]
    .filter((layer) => !aovs.some(([aov]) => aov === layer))
    .map((layer) => [layer, rgbChannels(layer)] as const)
    .filter(complete);

  const rgb = RGB.map((_, c) => picture.color[c % picture.color.length]);
  const [color, ...rest] = readChannels(bytes, header, [rgb, ...[...aovs, ...layers].map(([, channels]) => channels)]);
  if (picture.chroma) chromaToRgb(color, 3);
  return {
    width: header.dataWindow.width,
    height: header.dataWindow.height,
    color,
    ...Object.fromEntries(aovs.map(([aov], i) => [aov, rest[i]])),
    ...(layers.length > 0 && { layers: Object.fromEntries(layers.map(([name], i) => [name, rest[aovs.length + i]])) }),
    ...(header.encoded && { encoded: true }),
  };
}
