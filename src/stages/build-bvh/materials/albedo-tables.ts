import { createRequire } from 'node:module';
import { brotliDecompressSync } from 'node:zlib';
import type { Address } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
// scripts/albedo-tables makes this file. It is read only when a material needs it.
import type STORED from './albedo-tables.json';

type TableName = keyof typeof STORED;

interface Needs {
  readonly distribution: 'ggx' | 'beckmann';
  readonly glass?: 'isotropic' | 'anisotropic';
  readonly covered?: boolean;
  readonly sheen?: boolean;
}

/** Each number is the 16 bits of a float that follow its sign, less those of the number two before; low bytes first. */
export function decodeTable(data: string): Uint32Array {
  const bytes = brotliDecompressSync(Buffer.from(data, 'base64'));
  const count = bytes.length / 2;
  const floats = new Uint32Array(count);
  for (let at = 0; at < count; at++) {
    const difference = bytes[at] | (bytes[count + at] << 8);
    floats[at] = ((difference << 15) + (at < 2 ? 0 : floats[at - 2])) & 0x7fff_ffff;
  }
  return floats;
}

function packTable(packing: Packing, name: TableName): Address {
  return packing.once(`albedo table ${name}`, () => {
    const stored: typeof STORED = createRequire(import.meta.url)('./albedo-tables.json');
    const { data, ...nodes } = stored[name];
    return packing.heap.create(Layout.AlbedoTable, { ...nodes, values: packing.heap.copy(decodeTable(data)) });
  });
}

/** The kernel's `AlbedoTables`, with only those that are needed. Anisotropic glass has them only for GGX. */
export function packAlbedoTables(packing: Packing, { distribution, glass, covered, sheen }: Needs): Address {
  const facets = glass === 'anisotropic' ? 'anisotropic' : distribution;
  return packing.heap.create(Layout.AlbedoTables, {
    mirror: packTable(packing, `${distribution} mirror`),
    entering: glass ? packTable(packing, `${facets} entering`) : 0,
    leaving: glass ? packTable(packing, `${facets} leaving`) : 0,
    covered: covered ? packTable(packing, 'covered') : 0,
    enteringCover: glass && covered ? packTable(packing, 'entering cover') : 0,
    leavingCover: glass && covered ? packTable(packing, 'leaving cover') : 0,
    sheen: sheen ? packTable(packing, 'sheen') : 0,
  });
}
