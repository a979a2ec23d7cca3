import { show } from '../../../domain/codec/codec.js';
import { add, dot, scale, type Vec3 } from '../../../domain/matrix.js';
import { decodeSrgb } from '../../../domain/srgb.js';
import type { Element } from '../xml/element.js';
import type { Plugin } from '../xml/plugin.js';
import { numbersIn, tripleIn, wordsOf } from '../xml/values.js';

/** A value for each wavelength, in nanometres. */
type Spectrum = (wavelength: number) => number;

/** The CIE 1931 observer, by the sums of skewed Gaussians of Wyman, Sloan and Shirley (2013). */
function observer(wavelength: number): Vec3 {
  const lobe = (mean: number, below: number, above: number): number =>
    Math.exp(-0.5 * ((wavelength - mean) / (wavelength < mean ? below : above)) ** 2);
  return [
    1.056 * lobe(599.8, 37.9, 31) + 0.362 * lobe(442, 16, 26.7) - 0.065 * lobe(501.1, 20.4, 26.2),
    0.821 * lobe(568.8, 46.9, 40.5) + 0.286 * lobe(530.9, 16.3, 31.1),
    1.217 * lobe(437, 11.8, 36) + 0.681 * lobe(459, 26, 13.8),
  ];
}

const XYZ_TO_RGB: readonly Vec3[] = [
  [3.240479, -1.53715, -0.498535],
  [-0.969256, 1.875991, 0.041556],
  [0.055648, -0.204043, 1.057311],
];
const VISIBLE = Array.from({ length: 236 }, (_, step) => 360 + 2 * step);

/** Scaled so that a constant spectrum has its value for luminance. */
function rgbOf(spectrum: Spectrum): Vec3 {
  const xyz = VISIBLE.reduce<Vec3>((sum, each) => add(sum, scale(observer(each), spectrum(each))), [0, 0, 0]);
  const unit = VISIBLE.reduce((sum, each) => sum + observer(each)[1], 0);
  const [r, g, b] = XYZ_TO_RGB.map((row) => Math.max(0, dot(row, xyz) / unit));
  return [r, g, b];
}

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

/** Planck's law, in W/(m²·sr·nm). */
export function blackbody(kelvin: number): Vec3 {
  const [c1, c2] = [1.191042972e-16, 1.438776877e-2];
  return rgbOf(
    (wavelength) => (1e-9 * c1) / ((wavelength * 1e-9) ** 5 * Math.expm1(c2 / (wavelength * 1e-9 * kelvin))),
  );
}

function sampled(owner: Plugin, element: Element, balanced: boolean): Vec3 | undefined {
  const written = (element.attributes.value ?? '').replace(/\s*:\s*/g, ':');
  const samples = wordsOf(written).map((pair) => pair.split(':').map(Number));
  if (samples.length < 2 || samples.some((pair) => pair.length !== 2 || !pair.every(Number.isFinite))) {
    return owner.fail(`expected two or more pairs such as 400:0.5, found ${show(written)}`, element);
  }
  const [rgb, white] = [rgbOf(interpolated(samples)), balanced ? rgbOf(() => 1) : [1, 1, 1]];
  return [rgb[0] / white[0], rgb[1] / white[1], rgb[2] / white[2]];
}

/** The linear RGB of a constant. If `balanced`, a flat spectrum is grey; otherwise it is a little pink, as a light is. */
export function colorOf(owner: Plugin, element: Element, balanced: boolean): Vec3 | undefined {
  const { value = '', temperature } = element.attributes;
  if (element.tag === 'blackbody') {
    const kelvin = { ...element, attributes: { temperature: temperature?.replace(/k\s*$/i, '') } };
    const factor = 'scale' in element.attributes ? numbersIn(element, 'scale', [1], owner.ledger)?.[0] : 1;
    return scale(blackbody(numbersIn(kelvin, 'temperature', [1], owner.ledger)?.[0] ?? 0), factor ?? 1);
  }
  if (value.includes(':')) return sampled(owner, element, balanced);
  const hex = /^\s*#([\da-f]{2})([\da-f]{2})([\da-f]{2})\s*$/i.exec(value)?.slice(1);
  const stored = hex?.map((byte) => Number.parseInt(byte, 16) / 255) ?? tripleIn(element, 'value', owner.ledger);
  const linear = element.tag === 'srgb' ? stored?.map(decodeSrgb) : stored;
  return linear && [linear[0], linear[1], linear[2]];
}
