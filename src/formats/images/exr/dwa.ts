import { bufferOf } from '../../bytes.js';
import { ByteReader, check } from '../byte-reader.js';
import { type Plane, placePlane, type Unpack } from './block.js';
import { decodeCosines } from './dwa-cosines.js';
import { IMPLIED_RULES, readRules, sortPlanes } from './dwa-rules.js';
import { decodeHuffman } from './huffman.js';
import { expandRuns } from './rle.js';
import { inflateUpTo, unpackZip, WRONG_SIZE } from './zip.js';

// DWAA and DWAB differ only in the height of their blocks. A block has four sections: deflated channels, the two
// kinds of cosine coefficients of the colours, and run-length coded channels such as alpha.

const NEWEST_VERSION = 2;
const NOTHING = new Uint8Array(0);

const bytesIn = (planes: readonly Plane[]): number => planes.reduce((sum, p) => sum + p.height * p.rowBytes, 0);
const inflateSection = (packed: Uint8Array, limit: number) =>
  packed.length > 0 ? inflateUpTo(packed, limit) : NOTHING;

/** A run-length coded plane holds the first byte of every sample, then the second of every sample, and so on. */
function interleave(bytes: Uint8Array, { width, height }: Plane): Uint8Array {
  const count = width * height;
  const size = bytes.length / count;
  return bytes.map((_, i) => bytes[(i % size) * count + Math.floor(i / size)]);
}

export const unpackDwa: Unpack = (packed, block) => {
  const reader = new ByteReader(packed);
  const numbers = (count: number): number[] => Array.from({ length: count }, () => reader.u64());
  const version = reader.u64();
  const [_plainBytes, packedPlainBytes, packedAcBytes, packedDcBytes, packedRunBytes] = numbers(5);
  const [_runBytes, _expandedRunBytes, acCount, dcCount, acDeflated] = numbers(5);
  check(version <= NEWEST_VERSION, `version ${version} of DWA is not known`);
  const rules = version === NEWEST_VERSION ? readRules(reader) : IMPLIED_RULES;
  const { deflate, runs, cosines } = sortPlanes(block.planes, rules);
  const squares = cosines
    .flat()
    .reduce((sum, { width, height }) => sum + Math.ceil(width / 8) * Math.ceil(height / 8), 0);
  check(dcCount === squares && acCount <= 63 * squares, WRONG_SIZE);

  const plain = new ByteReader(inflateSection(reader.bytes(packedPlainBytes), block.byteLength));
  const packedAc = reader.bytes(packedAcBytes);
  const ac = acDeflated ? inflateSection(packedAc, 2 * acCount) : decodeHuffman(packedAc, acCount);
  const packedDc = reader.bytes(packedDcBytes);
  const dc = squares > 0 ? unpackZip(packedDc, { byteLength: 2 * squares }) : NOTHING;
  const coded = inflateSection(reader.bytes(packedRunBytes), 2 * block.byteLength);
  const expanded = new ByteReader(expandRuns(coded, bytesIn(runs)));

  const unpacked = new Uint8Array(block.byteLength);
  for (const plane of deflate) placePlane(plain.bytes(bytesIn([plane])), plane, unpacked);
  for (const plane of runs) placePlane(interleave(expanded.bytes(bytesIn([plane])), plane), plane, unpacked);
  const coefficients = { dc: new ByteReader(dc), ac: new ByteReader(bufferOf(ac)) };
  for (const planes of cosines) decodeCosines(planes, coefficients, new DataView(unpacked.buffer));
  return unpacked;
};
