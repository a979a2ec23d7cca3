import type { Warn } from '../../domain/errors.js';
import { oncePerMessage } from '../../domain/errors.js';
import type { Vec3 } from '../../domain/matrix.js';

/** A texture statement, such as `map_Kd -s 2 2 wood.png`. */
export interface MtlMap {
  /** As written, relative to the MTL file. */
  readonly file: string;
  readonly line: number;
  /** `-s` and `-o`: (u, v) is multiplied by the one, then the other is added. */
  readonly scale?: readonly [number, number];
  readonly offset?: readonly [number, number];
  /** `-mm`: a value becomes base + gain · value. */
  readonly range?: readonly [base: number, gain: number];
  /** `-bm` */
  readonly bumpScale?: number;
  readonly clamp?: boolean;
  /** `-imfchan`: r, g, b, m (matte) or l (luminance). */
  readonly channel?: string;
  /** `-colorspace` */
  readonly colorSpace?: string;
}

const COLORS = ['Ka', 'Kd', 'Ks', 'Ke', 'Tf'] as const;
const NUMBERS = ['Ns', 'Ni', 'd', 'Tr', 'illum', 'Pr', 'Pm', 'Ps', 'Pc', 'Pcr', 'aniso', 'anisor'] as const;
const MAPS = ['Ka', 'Kd', 'Ks', 'Ke', 'Ns', 'd', 'Pr', 'Pm', 'Ps', 'bump', 'norm', 'disp', 'decal', 'refl'] as const;

export type MtlMapName = (typeof MAPS)[number];

/** One `newmtl`, under the format's own keys. What the file leaves out is undefined. */
export interface MtlMaterial
  extends Partial<Record<(typeof COLORS)[number], Vec3>>,
    Partial<Record<(typeof NUMBERS)[number], number>> {
  name: string;
  line: number;
  /** `map_Kd` is under `Kd`; `bump` and `map_bump` are both under `bump`. */
  maps: Partial<Record<MtlMapName, MtlMap>>;
}

const ALIASES = new Map([
  ['kt', 'tf'],
  ['map_kn', 'norm'],
  ['map_normal', 'norm'],
  ['map_opacity', 'map_d'],
]);

/** Options that take one word and have no bearing on a path tracer's lookup. */
const FILTER_OPTIONS = new Set(['blendu', 'blendv', 'boost', 'cc', 'texres', 'type']);

const toNumber = (word: string): number => Number(word.replace(/(?<=\d),(?=\d)/, '.'));

/** The numbers that `words` starts with. */
function leadingNumbers(words: readonly string[]): number[] {
  const values = words.map((word) => (word === '' ? Number.NaN : toNumber(word)));
  const end = values.findIndex((value) => !Number.isFinite(value));
  return end < 0 ? values : values.slice(0, end);
}

function parseMap(text: string, line: number, complain: (message: string) => void): MtlMap {
  let rest = text;
  const word = (): string => {
    const [taken] = rest.split(/\s/, 1);
    rest = rest.slice(taken.length).trimStart();
    return taken;
  };
  const numbers = (max: number): number[] => {
    const values = leadingNumbers(rest.split(/\s+/, max));
    values.forEach(word);
    return values;
  };
  const pair = (max: number, first: number, second: number): [number, number] => {
    const [a = first, b = second] = numbers(max);
    return [a, b];
  };
  const options: { -readonly [Key in keyof MtlMap]?: MtlMap[Key] } = {};
  while (/^-[a-z]+\s/i.test(rest)) {
    const option = word().slice(1).toLowerCase();
    if (option === 's') options.scale = pair(3, 1, 1);
    else if (option === 'o') options.offset = pair(3, 0, 0);
    else if (option === 'mm') options.range = pair(2, 0, 1);
    else if (option === 'bm') [options.bumpScale] = numbers(1);
    else if (option === 'clamp') options.clamp = word().toLowerCase() === 'on';
    else if (option === 'imfchan') options.channel = word().toLowerCase();
    else if (option === 'colorspace') options.colorSpace = word().toLowerCase();
    else if (FILTER_OPTIONS.has(option)) word();
    else if (numbers(3).some(Boolean) || option !== 't') complain(`the map option -${option} is ignored`);
  }
  // Some exporters put the bump's multiplier after the name.
  const [, file = rest, bumpScale] = /^(.*\S)\s-bm\s+([\d.]+)$/.exec(rest) ?? [];
  if (Number.isFinite(Number(bumpScale))) options.bumpScale = Number(bumpScale);
  return { ...options, file: file.replace(/^"(.*)"$/, '$1'), line };
}

/** CIE XYZ to linear RGB with sRGB's primaries. */
const fromXyz = ([x, y, z]: Vec3): Vec3 => [
  3.2406 * x - 1.5372 * y - 0.4986 * z,
  -0.9689 * x + 1.8758 * y + 0.0415 * z,
  0.0557 * x - 0.204 * y + 1.057 * z,
];

/**
 * The materials of an MTL file, given as decoded text. Keys may be in any letter case.
 * A statement that cannot be read is a warning, as the model can be shown without it.
 */
export function parseMtl(text: string, file: string, warn: Warn): MtlMaterial[] {
  const materials: MtlMaterial[] = [];
  const warnOnce = oncePerMessage(warn);
  text.split('\n').forEach((source, index) => {
    const line = index + 1;
    const complain = (message: string): void => warnOnce({ file, line, message });
    const [keyword] = source.trim().split(/\s/, 1);
    if (keyword === '' || keyword.startsWith('#')) return;
    const rest = source.trim().slice(keyword.length).trim();
    const key = ALIASES.get(keyword.toLowerCase()) ?? keyword.toLowerCase();
    if (key === 'newmtl') {
      materials.push({ name: rest, line, maps: {} });
      return;
    }
    const material = materials.at(-1);
    const color = COLORS.find((name) => name.toLowerCase() === key);
    const number = NUMBERS.find((name) => name.toLowerCase() === key);
    const map = MAPS.find((name) => name.toLowerCase() === key.replace(/^map_/, ''));
    const quoted = JSON.stringify(keyword.slice(0, 40));
    if (!material) complain(`${quoted} comes before any "newmtl" and is skipped`);
    else if (color || number) {
      const values = leadingNumbers(rest.replace(/^(xyz|-halo)\s+|#.*/g, '').split(/\s+/));
      const [r, g = r, b = r] = values;
      if (values.length === 0 || (color && values.length === 2)) {
        complain(`${quoted} needs ${color ? 'one or three numbers' : 'a number'}; its default stands in`);
      } else if (color) material[color] = rest.startsWith('xyz') ? fromXyz([r, g, b]) : [r, g, b];
      else if (number) material[number] = r;
    } else if (map) {
      const parsed = parseMap(rest, line, complain);
      if (parsed.file !== '') material.maps[map] = parsed;
    } else complain(`unknown statement ${quoted} is skipped`);
  });
  return materials;
}
