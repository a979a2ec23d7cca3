import type { Mesh } from '../../domain/assets.js';
import { PLY_NAMES, uvSetNames } from './ply.js';
import { ORIGIN_COMMENT, SLOT_COMMENT } from './ply-header.js';
import { ATTRIBUTES, WIDTHS } from './vertices.js';

/** JSON in plain ASCII, as a PLY header has to be. */
const asciiJson = (value: unknown): string =>
  JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** A binary PLY that other programs can open and that `readMesh` reads back to the same bits. */
export function encodeMesh(mesh: Mesh): Uint8Array {
  const { indices, slots, origin, slotNames = [], extraUvs = [] } = mesh;
  const vertices = mesh.positions.length / 3;
  const triangles = indices.length / 3;
  const attributes = ATTRIBUTES.flatMap((name) => {
    const values = mesh[name];
    return values ? [{ values, width: WIDTHS[name], properties: PLY_NAMES[name][0].split(' ') }] : [];
  });
  for (const [at, values] of extraUvs.entries()) {
    attributes.push({ values, width: WIDTHS.uvs, properties: uvSetNames(at + 1).split(' ') });
  }
  const properties = attributes.flatMap((attribute) => attribute.properties);
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    ...(origin ? [`comment ${ORIGIN_COMMENT}${asciiJson(origin)}`] : []),
    ...slotNames.map((name) => `comment ${SLOT_COMMENT}${asciiJson(name)}`),
    `element vertex ${vertices}`,
    ...properties.map((name) => `property float ${name}`),
    `element face ${triangles}`,
    'property list uchar uint vertex_indices',
    ...(slots ? ['property ushort material_index'] : []),
    'end_header\n',
  ].join('\n');
  const faceBytes = 1 + 3 * 4 + (slots ? 2 : 0);
  const bytes = Buffer.alloc(header.length + vertices * properties.length * 4 + triangles * faceBytes);
  let at = bytes.write(header, 'latin1');
  for (let vertex = 0; vertex < vertices; vertex++) {
    for (const { values, width } of attributes) {
      for (let part = 0; part < width; part++) at = bytes.writeFloatLE(values[vertex * width + part], at);
    }
  }
  for (let triangle = 0; triangle < triangles; triangle++) {
    at = bytes.writeUInt8(3, at);
    for (let corner = 0; corner < 3; corner++) at = bytes.writeUInt32LE(indices[3 * triangle + corner], at);
    if (slots) at = bytes.writeUInt16LE(slots[triangle], at);
  }
  return bytes;
}
