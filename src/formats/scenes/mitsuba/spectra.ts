import { show } from '../../../domain/codec/codec.js';
import { mapVec3, scale, type Vec3 } from '../../../domain/matrix.js';
import { decodeSrgb } from '../../../domain/srgb.js';
import { planck, rgbOf, type Spectrum } from '../spectrum.js';
import type { Element } from '../xml/element.js';
import type { Plugin } from '../xml/plugin.js';
import { numbersIn, tripleIn, wordsOf } from '../xml/values.js';

/** Linear between the samples, and 0 outside them. */
function interpolated(samples: readonly (readonly number[])[]): Spectrum {
  const sorted = samples.toSorted((a, b) => a[0] - b[0]);
  return (wavelength) => {
    const next = sorted.findIndex(([at]) => at >= wavelength);
    if (next <= 0) return sorted[next]?.[0] === wavelength ? sorted[next][1] : 0;
    const [[x0, y0], [x1, y1]] = [sorted[next - 1], sorted[next]];
    return y0 + ((y1 - y0) * (wavelength - x0)) / (x1 - x0);
  };
}

export const blackbody = (kelvin: number): Vec3 => rgbOf((wavelength) => planck(kelvin, wavelength));

function rgbOfSamples(samples: readonly (readonly number[])[], balanced: boolean): Vec3 {
  const [rgb, white] = [rgbOf(interpolated(samples)), balanced ? rgbOf(() => 1) : [1, 1, 1]];
  return mapVec3(rgb, (value, channel) => value / white[channel]);
}

/** A `regular` or `irregular` spectrum, which lists its values in a string. */
export function tabulated(spectrum: Plugin, balanced: boolean): Vec3 | undefined {
  const listed = (name: string): number[] => wordsOf(spectrum.needed(name)).map(Number);
  const bound = (end: string): number =>
    spectrum.number(`wavelength_${end}`) ?? spectrum.number(`lambda_${end}`) ?? NaN;
  const values = listed('values');
  const evenly = (_: number, index: number): number =>
    bound('min') + ((bound('max') - bound('min')) * index) / (values.length - 1);
  const wavelengths = spectrum.type === 'regular' ? values.map(evenly) : listed('wavelengths');
  const samples = values.map((value, index) => [wavelengths[index], value]);
  if (samples.length >= 2 && samples.flat().every(Number.isFinite)) return rgbOfSamples(samples, balanced);
  return spectrum.fail('expected two or more "values", and a wavelength for each');
}

function sampled(owner: Plugin, element: Element, balanced: boolean): Vec3 | undefined {
  const written = (element.attributes.value ?? '').replace(/\s*:\s*/g, ':');
  const samples = wordsOf(written).map((pair) => pair.split(':').map(Number));
  if (samples.length < 2 || samples.some((pair) => pair.length !== 2 || !pair.every(Number.isFinite))) {
    return owner.fail(`expected two or more pairs such as 400:0.5, found ${show(written)}`, element);
  }
  return rgbOfSamples(samples, balanced);
}

/** The linear RGB of a constant. If `balanced`, a flat spectrum is grey; otherwise it is a little pink, as a light is. */
export function colorOf(owner: Plugin, element: Element, balanced: boolean): Vec3 | undefined {
  const { value = '', temperature } = element.attributes;
  if (element.tag === 'blackbody') {
    const kelvin = { ...element, attributes: { temperature: temperature?.replace(/k\s*$/i, '') } };
    const factor = 'scale' in element.attributes ? numbersIn(element, 'scale', [1], owner.diagnostics)?.[0] : 1;
    return scale(blackbody(numbersIn(kelvin, 'temperature', [1], owner.diagnostics)?.[0] ?? 0), factor ?? 1);
  }
  if (value.includes(':')) return sampled(owner, element, balanced);
  const hex = /^\s*#([\da-f]{2})([\da-f]{2})([\da-f]{2})\s*$/i.exec(value)?.slice(1);
  const stored = hex?.map((byte) => Number.parseInt(byte, 16) / 255) ?? tripleIn(element, 'value', owner.diagnostics);
  return stored && mapVec3(stored, element.tag === 'srgb' ? decodeSrgb : Number);
}
