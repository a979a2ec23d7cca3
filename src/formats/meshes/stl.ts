import type { ByteWindow } from './byte-window.js';
import { checkSize } from './check-mesh.js';
import { Reals } from './growing.js';
import type { MeshFile } from './mesh-file.js';
import { TextScanner } from './text-scanner.js';
import { inOrder, narrowPositions } from './vertices.js';

// A facet's stated normal is not read: it is often zero, and the order of its vertices says the same.

export const STL_TITLE_BYTES = 80;
export const STL_HEADER_BYTES = STL_TITLE_BYTES + 4;
/** A normal, three vertices and a spare 16-bit word. */
export const STL_FACET_BYTES = 50;
const NORMAL_BYTES = 12;

export async function readBinaryStl(window: ByteWindow): Promise<MeshFile> {
  const count = window.view.getUint32(window.take(STL_HEADER_BYTES) + STL_TITLE_BYTES, true);
  checkSize(window.path, count);
  const positions = new Reals();
  // Programs that write as they go leave the count at 0.
  const found = await window.records(count || Infinity, () => {
    const start = window.take(STL_FACET_BYTES) + NORMAL_BYTES;
    for (let part = 0; part < 9; part++) positions.push(window.view.getFloat32(start + 4 * part, true));
  });
  if (found < count) window.fail(`the file is cut off after ${found} of ${count} triangles`);
  return { mesh: { positions: new Float32Array(positions.values), indices: inOrder(3 * found) } };
}

export async function readAsciiStl(window: ByteWindow): Promise<MeshFile> {
  await window.startText();
  const text: TextScanner = new TextScanner(window);
  const positions = new Reals();
  let corners = 0;
  let closed = false;
  await window.records(Infinity, () => {
    if (!text.findWord()) return;
    const keyword = text.word().toLowerCase();
    closed = keyword === 'endsolid' || keyword === 'endfacet';
    if (keyword === 'vertex') {
      for (let axis = 0; axis < 3; axis++) positions.push(text.finite());
      corners++;
    } else if (keyword === 'endloop') {
      if (corners !== 3) text.fail(`a facet has ${corners} vertices; it needs 3`);
      corners = 0;
      checkSize(window.path, positions.length / 9);
    } else if (keyword === 'normal') for (let axis = 0; axis < 3; axis++) text.word();
    else if (keyword === 'solid' || keyword === 'endsolid' || keyword === 'color') text.rest();
    else if (!['facet', 'outer', 'loop', 'endfacet'].includes(keyword)) {
      text.fail(
        `expected a keyword of STL, such as "facet" or "vertex", found ${JSON.stringify(keyword.slice(0, 40))}`,
      );
    }
  });
  if (!closed || corners > 0) text.fail('the file is cut off inside a facet');
  return { mesh: { ...narrowPositions(positions.values), indices: inOrder(positions.length / 3) } };
}
