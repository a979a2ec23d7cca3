import { isRecord } from '../../../domain/codec/codec.js';
import { flag, real, text } from '../../../domain/codec/leaves.js';
import { degrees, type Vec3 } from '../../../domain/matrix.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import { isFloatImage, vector } from '../conventions.js';
import type { Section } from '../section.js';
import { byType, unsupported } from './values.js';

/** Tungsten reads one image differently for each kind of slot. */
export type Slot = 'color' | 'scalar' | 'alpha';

const valueFor = (slot: Slot, value: Vec3 | undefined): number | Vec3 | undefined =>
  slot === 'color' ? value : value?.[0];

function bitmap(file: string, slot: Slot, gammaCorrect = true): Extract<TextureInput, { type: 'bitmap' }> {
  if (slot !== 'color') return { type: 'bitmap', file, encoding: 'linear', channel: slot === 'alpha' ? slot : 'mean' };
  if (!gammaCorrect || isFloatImage(file)) return { type: 'bitmap', file, encoding: 'linear' };
  return { type: 'bitmap', file, encoding: 2.2, requantize: true };
}

const TYPES: Readonly<Record<string, (entry: Section, slot: Slot) => TextureInput>> = {
  constant: (entry, slot) => valueFor(slot, entry.optional('value', vector)) ?? 0,
  checker: (entry, slot) => ({
    type: 'checker',
    on: valueFor(slot, entry.optional('on_color', vector)) ?? 0.8,
    off: valueFor(slot, entry.optional('off_color', vector)) ?? 0.2,
    count: [entry.optional('res_u', real) ?? 20, entry.optional('res_v', real) ?? 20],
    // Tungsten finds a point's square by rounding towards 0.
    mirrored: true,
  }),
  bitmap(entry, slot) {
    const interpolate = entry.optional('interpolate', flag) ?? true;
    const scale = entry.optional('scale', real) ?? 1;
    return {
      ...bitmap(entry.required('file', text, ''), slot, entry.optional('gamma_correct', flag)),
      ...(interpolate ? { scale } : { filter: 'nearest' }),
      wrap: entry.optional('clamp', flag) ? 'clamp' : 'repeat',
    };
  },
  disk: (entry, slot) => ({ type: 'disk', on: valueFor(slot, entry.optional('value', vector)) }),
  blade: (entry, slot) => ({
    type: 'blade',
    on: valueFor(slot, entry.optional('value', vector)),
    blades: entry.optional('blades', real) ?? 6,
    angle: degrees(entry.optional('angle', real) ?? Math.PI / 12),
  }),
  ies: unsupported('a constant 1 stands in', 1),
};

/** The texture under `key`: a number, a colour, a file name or an object. */
export function textureIn(owner: Section, key: string, slot: Slot): TextureInput | undefined {
  const written = owner.raw(key);
  if (typeof written === 'string') return owner.trace(bitmap(written, slot), key);
  if (!isRecord(written)) return valueFor(slot, owner.optional(key, vector));
  const entry = owner.child(key);
  const texture = byType(entry, TYPES)?.(entry, slot);
  return typeof texture === 'object' ? entry.trace(texture) : texture;
}
