import { lazily } from '../../../domain/lazily.js';
import { viewOf } from '../../bytes.js';
import type { ByteReader } from '../byte-reader.js';
import { type Plane, placeSquare } from './block.js';
import { halfValues, toHalf } from './half.js';

// DWA's lossy channels are coded as JPEG's are: cosine transforms of 8x8 squares, of luma and chroma where there are
// three colours. The values are on a perceptual scale, and every coefficient is a half.

const SIDE = 8;
const AREA = SIDE * SIDE;
/** Among the coefficients, these NaNs stand for as many zeros as their low byte says, or with 0 for all the rest. */
const ZEROS = 0xff00;

/** The mean of each square (DC), plane by plane, and the other coefficients (AC), square by square. */
export interface Coefficients {
  readonly dc: ByteReader;
  readonly ac: ByteReader;
}

/** The places of a square from low to high frequency, back and forth along its diagonals. */
const ZIGZAG = Array.from({ length: AREA }, (_, place) => place).sort((a, b) => {
  const [first, second] = [a, b].map((place) => (place % SIDE) + Math.floor(place / SIDE));
  return first - second || (first % 2 ? a - b : b - a);
});

/** Orthonormal cosines: that of frequency k at position x is at k·SIDE + x. */
const BASIS = Float64Array.from({ length: AREA }, (_, i) => {
  const [k, x] = [Math.floor(i / SIDE), i % SIDE];
  return k === 0 ? Math.sqrt(1 / SIDE) : Math.cos((Math.PI * k * (2 * x + 1)) / (2 * SIDE)) / 2;
});

/** The scale is a gamma of 2.2 up to 1, and logarithmic from there. */
const toLinearTable = lazily(() =>
  Uint16Array.from(halfValues(), (value) => {
    const size = Math.abs(value);
    return size < Infinity ? toHalf(Math.sign(value) * (size <= 1 ? size ** 2.2 : Math.exp(2.2 * (size - 1)))) : 0;
  }),
);

const rows = new Float64Array(AREA);

/** The inverse transform. Most coefficients are 0, so each that is not adds its cosine to its row as it is read. */
function readSquare(mean: number, ac: ByteReader, square: Float64Array): void {
  const halves = halfValues();
  rows.fill(0).fill(halves[mean] * BASIS[0], 0, SIDE);
  let usedRows = 1;
  for (let index = 1; index < AREA; ) {
    const word = ac.u16();
    if (word >= ZEROS) {
      index += word - ZEROS || AREA;
      continue;
    }
    const place = ZIGZAG[index++];
    const k = place % SIDE;
    for (let x = 0; x < SIDE; x++) rows[place - k + x] += halves[word] * BASIS[k * SIDE + x];
    usedRows = Math.max(usedRows, (place - k) / SIDE + 1);
  }
  square.fill(0);
  for (let k = 0; k < usedRows; k++) {
    for (let y = 0; y < SIDE; y++) {
      for (let x = 0; x < SIDE; x++) square[y * SIDE + x] += BASIS[k * SIDE + y] * rows[k * SIDE + x];
    }
  }
}

/** In place, from Rec. 709's Y′CbCr. */
function toRgb([first, second, third]: readonly Float64Array[]): void {
  for (let i = 0; i < AREA; i++) {
    const luma = first[i];
    const blue = second[i];
    const red = third[i];
    first[i] = luma + 1.5747 * red;
    second[i] = luma - 0.1873 * blue - 0.4682 * red;
    third[i] = luma + 1.8556 * blue;
  }
}

/** Decodes one plane, or a red, a green and a blue one together, into their places in the unpacked block. */
export function decodeCosines(planes: readonly Plane[], { dc, ac }: Coefficients, unpacked: DataView): void {
  const [{ width, height, channel }] = planes;
  const across = Math.ceil(width / SIDE);
  const count = across * Math.ceil(height / SIDE);
  const means = planes.map(() => viewOf(dc.bytes(2 * count)));
  const toLinear = planes.length === 1 && channel.perceptual ? undefined : toLinearTable();
  const squares = planes.map(() => new Float64Array(AREA));
  const halves = new Uint16Array(AREA);
  for (let index = 0; index < count; index++) {
    for (const [p, square] of squares.entries()) readSquare(means[p].getUint16(2 * index, true), ac, square);
    if (planes.length === 3) toRgb(squares);
    for (const [p, square] of squares.entries()) {
      for (let i = 0; i < AREA; i++) halves[i] = toLinear ? toLinear[toHalf(square[i])] : toHalf(square[i]);
      placeSquare(halves, SIDE * (index % across), SIDE * Math.floor(index / across), planes[p], unpacked);
    }
  }
}
