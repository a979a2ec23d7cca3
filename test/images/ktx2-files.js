import { createDefaultContainer, KHR_DF_MODEL_UASTC, KHR_SUPERCOMPRESSION_ZSTD, write } from 'ktx-parse';

const SCHEME_AT = 44;

/** The RGBA colours of the four blocks of a picture of 7x5 pixels, row by row. */
export const BLOCKS = [
  [255, 0, 0, 255],
  [0, 255, 0, 170],
  [0, 0, 255, 85],
  [255, 255, 255, 0],
];

/** That picture, as the encoder of Basis Universal writes it in ETC1S. */
export const ETC1S = Buffer.from(
  `q0tUWCAyMLsNChoKAAAAAAEAAAAHAAAABQAAAAAAAAAAAAAAAQAAAAEAAAABAAAAaAAAADwAAACkAAAAJAAAAMgAAAAAAAAAlQAAAAAAAABdAQ
  AAAAAAAAQAAAAAAAAAAAAAAAAAAAA8AAAAAAAAAAIAOACjAQIAAwMAAAgIAAAAAAAAAAA/AAAAAAAAAAAA/////0AAPw8AAAAAAAAAAP////8f
  AAAAS1RYd3JpdGVyAEJhc2lzIFVuaXZlcnNhbCAyLjUwAAAHAAMAMgAAAA0AAAAuAAAAAAAAAAAAAAAAAAAAAgAAAAIAAAACAAAAIMCUAAAAAA
  AQZGeEEcAUAAEAAAAQtKOjADABAAAAAACAgABMAQAAAACAQFlAUP2b7gFUVVVVBQAAAKiqqqoCAMFEAAAAAAAA8l/tAJgCIAAAAABAhkICTAgQ
  AAAAAEGQUwoAJgAAAAAAABBAANYDaAc=`,
  'base64',
);

const sampleOf = (channelType) => ({
  ...{ bitOffset: 0, bitLength: 127, channelType, samplePosition: [0, 0, 0, 0] },
  ...{ sampleLower: 0, sampleUpper: 2 ** 32 - 1 },
});

/** A file of one level. `pack` is the supercompression that `fields` names. */
export function ktx2File(pixels, { colorModel = 1, channel = 0, pack = (bytes) => bytes, ...fields }) {
  const container = { ...createDefaultContainer(), pixelWidth: 7, pixelHeight: 5, levelCount: 1, ...fields };
  const bytes = new Uint8Array(pixels.buffer, pixels.byteOffset, pixels.byteLength);
  Object.assign(container.dataFormatDescriptor[0], { colorModel, samples: [sampleOf(channel)] });
  const levels = [{ levelData: pack(bytes), uncompressedByteLength: bytes.length }];
  // Without supercompression, `write` would align the level to its blocks, and never end where their size is wrong.
  const file = Buffer.from(write({ ...container, levels, supercompressionScheme: KHR_SUPERCOMPRESSION_ZSTD }));
  file.writeUInt32LE(container.supercompressionScheme, SCHEME_AT);
  return file;
}

/** A UASTC block of one colour is the five bits of mode 8, and then the colour. */
function solidBlock(rgba) {
  const block = Buffer.alloc(16);
  block.writeUIntLE(0x17 + 32 * Buffer.from(rgba).readUInt32LE(), 0, 5);
  return block;
}

export const uastcFile = (fields, blocks = BLOCKS) =>
  ktx2File(Buffer.concat(blocks.map(solidBlock)), { colorModel: KHR_DF_MODEL_UASTC, channel: 3, ...fields });

/** A Zstandard frame of one uncompressed block, for at most 255 bytes (RFC 8878). */
export function zstandardFrame(bytes) {
  const header = Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0x20, bytes.length, 0, 0, 0);
  header.writeUIntLE(1 + 8 * bytes.length, 6, 3);
  return Buffer.concat([header, bytes]);
}
