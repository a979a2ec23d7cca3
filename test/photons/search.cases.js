// Both search structures, against looking at every photon.
import test from 'ava';
import fc from 'fast-check';
import { buildGrids } from '../../dist/integrators/photon/grid.js';
import { unbalancedTree } from '../../dist/integrators/photon/tree.js';
import { Layout } from '../../dist/runtime/layout.generated.js';
import { writeRecord } from '../../dist/runtime/record.js';
import { probeHeap } from '../support/probes.js';

const MAX_POINTS = 400;
const RUNS = { seed: 5, numRuns: 150 };
const heap = probeHeap();
const list = heap.allocate(4 * MAX_POINTS);
const listed = (count) => [...heap.view(Int32Array, list, count)];
const ascending = (numbers) => numbers.toSorted((a, b) => a - b);

// Sixteenths keep the distances exact, and make ties and points on the walls of cells common.
const sixteenths = (min, max) => fc.integer({ min, max }).map((steps) => steps / 16);
const point = fc.tuple(sixteenths(-16, 16), sixteenths(-16, 16), sixteenths(-3, 3));
const points = fc.array(point, { maxLength: MAX_POINTS, size: 'max' });
const distanceSquared = (a, b) => a.reduce((sum, value, axis) => sum + (value - b[axis]) ** 2, 0);

function photonsAt(positions) {
  const data = new DataView(new ArrayBuffer(positions.length * Layout.Photon.size));
  for (const [particle, [x, y, z]] of positions.entries()) {
    writeRecord(data, Layout.Photon, particle * Layout.Photon.size, { x, y, z, particle });
  }
  return new Uint8Array(data.buffer);
}

test('a grid finds each record within the radius once, whatever its cells', (t) => {
  const finds = (positions, center, radius, gridRadius) => {
    const photons = photonsAt(positions);
    const half = Layout.Photon.size * (positions.length >> 1);
    const other = { pieces: [photonsAt([center])], radius: 1 };
    const pieces = [photons.subarray(0, half), photons.subarray(half)];
    const blob = heap.copy(buildGrids([other, { pieces, radius: gridRadius }], Layout.Photon.size));
    const expected = positions.flatMap((at, index) => (distanceSquared(at, center) < radius ** 2 ? index : []));
    t.deepEqual(ascending(listed(heap.kernel.probeGridSearch(blob, 1, ...center, radius, list))), expected);
  };
  fc.assert(fc.property(points, point, sixteenths(1, 12), sixteenths(1, 12), finds), RUNS);
});

test('a grid finds records that are very far out', (t) => {
  const far = [1e15, -1e15, 0];
  const blob = heap.copy(buildGrids([{ pieces: [photonsAt([[0, 0, 0], far])], radius: 1e-3 }], Layout.Photon.size));
  t.deepEqual(listed(heap.kernel.probeGridSearch(blob, 0, ...far, 1e-3, list)), [1]);
});

test('a tree finds the nearest photons within the limit', (t) => {
  const finds = (positions, center, wanted, limit) => {
    const tree = heap.copy(unbalancedTree(photonsAt(positions), 1, 0));
    heap.kernel.probeBalance(tree);
    const found = listed(heap.kernel.probeNearest(tree, wanted, ...center, limit, list));
    const distances = positions.map((at) => distanceSquared(at, center));
    const expected = ascending(distances.filter((distance) => distance < limit ** 2)).slice(0, wanted);
    t.is(new Set(found).size, found.length);
    t.deepEqual(ascending(found.map((index) => distances[index])), expected);
  };
  fc.assert(fc.property(points, point, fc.integer({ min: 1, max: 60 }), sixteenths(1, 40), finds), RUNS);
});
