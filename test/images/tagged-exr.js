export const REC_709 = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329];
export const ACES_CG = [0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767];

const ints = (...values) => Buffer.from(Int32Array.from(values).buffer);
const floats = (values) => Buffer.from(Float32Array.from(values).buffer);
const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const attribute = (name, type, value) => joined(`${name}\0${type}\0`, ints(value.length), value);

/** An EXR of one pixel, with a value for each channel by its name. */
export function taggedExr(pixel, chromaticities) {
  const names = Object.keys(pixel).sort();
  const header = joined(
    'v/1\x01\x02\0\0\0',
    attribute('channels', 'chlist', joined(...names.flatMap((name) => [`${name}\0`, ints(2, 0, 1, 1)]), '\0')),
    chromaticities ? attribute('chromaticities', 'chromaticities', floats(chromaticities)) : '',
    attribute('compression', 'compression', joined('\0')),
    attribute('dataWindow', 'box2i', ints(0, 0, 0, 0)),
    '\0',
  );
  return joined(header, ints(header.length + 8, 0, 0, 4 * names.length), floats(names.map((name) => pixel[name])));
}
