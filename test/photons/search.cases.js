// Both search structures, against looking at every photon.
import test from 'ava';
import fc from 'fast-check';
import { cellsPerLengthOf, unsortedGrids } from '../../dist/integrators/photon/grid.js';
import { unbalancedTrees } from '../../dist/integrators/photon/tree.js';
import { Heap } from '../../dist/runtime/heap.js';
import { GridSize, Layout, PhotonKind } from '../../dist/runtime/layout.generated.js';
import { writeRecord } from '../../dist/runtime/record.js';
import { probeHeap } from '../support/probes.js';

const MAX_POINTS = 400;
const RUNS = { seed: 5, numRuns: 150 };
const delivered = [];
const deliver = (_, address, bytes) => delivered.push(heap.view(Uint8Array, address, bytes).slice());
const heap = new Heap({ module: probeHeap().module, host: { deliver } });
const list = heap.allocate(4 * MAX_POINTS);
const listed = (count) => [...heap.view(Int32Array, list, count)];
const ascending = (numbers) => numbers.toSorted((a, b) => a - b);

// Sixteenths keep the distances exact, and make ties and points on the walls of cells common.
const sixteenths = (min, max) => fc.integer({ min, max }).map((steps) => steps / 16);
const point = fc.tuple(sixteenths(-16, 16), sixteenths(-16, 16), sixteenths(-3, 3));
const points = fc.array(point, { maxLength: MAX_POINTS, size: 'max' });
const distanceSquared = (a, b) => a.reduce((sum, value, axis) => sum + (value - b[axis]) ** 2, 0);

function photonsAt(positions, kindOf = () => PhotonKind.Indirect) {
  const data = new DataView(new ArrayBuffer(positions.length * Layout.Photon.size));
  for (const [particle, [x, y, z]] of positions.entries()) {
    writeRecord(data, Layout.Photon, particle * Layout.Photon.size, { x, y, z, particle, kind: kindOf(particle) });
  }
  return new Uint8Array(data.buffer);
}

/** Each pass has the `radii` of its grids, and the photons of each of its `units`. */
function gridsOf(passes) {
  const shot = ({ radii, units }) => {
    const [surfaceCellsPerLength, volumeCellsPerLength] = radii.map(cellsPerLengthOf);
    const shooting = heap.create(Layout.Shooting, { surfaceCellsPerLength, volumeCellsPerLength });
    const payloadOf = (photons) => {
      heap.kernel.probeRuns(shooting, heap.copy(photons), photons.length / Layout.Photon.size);
      return Buffer.concat(delivered.splice(0));
    };
    return { radii, payloads: units.map(payloadOf) };
  };
  return heap.copy(Buffer.concat(unsortedGrids(passes.map(shot), Layout.Photon.size)));
}

test('a grid finds each record within the radius once, whatever its cells', (t) => {
  const finds = (positions, center, radius, gridRadius) => {
    const inMedium = (index) => index % 3 === 0;
    const photons = photonsAt(positions, (index) => (inMedium(index) ? PhotonKind.SharpVolume : PhotonKind.Caustic));
    const half = Layout.Photon.size * (positions.length >> 1);
    const other = { units: [photonsAt([center])], radii: [1] };
    const units = [photons.subarray(0, half), photons.subarray(half)];
    const blob = gridsOf([other, { units, radii: [gridRadius, 3 * gridRadius] }]);
    const near = positions.flatMap((at, index) => (distanceSquared(at, center) < radius ** 2 ? index : []));
    const found = (grid) => ascending(listed(heap.kernel.probeGridSearch(blob, grid, ...center, radius, list)));
    t.deepEqual([found(1), found(2)], [near.filter((index) => !inMedium(index)), near.filter(inMedium)]);
  };
  fc.assert(fc.property(points, point, sixteenths(1, 12), sixteenths(1, 12), finds), RUNS);
});

test('a grid finds records that are very far out', (t) => {
  const far = [1e15, -1e15, 0];
  const blob = gridsOf([{ units: [photonsAt([[0, 0, 0], far])], radii: [1e-3] }]);
  t.deepEqual(listed(heap.kernel.probeGridSearch(blob, 0, ...far, 1e-3, list)), [1]);
});

test('the photons of a cell keep their order, through many runs and in a slab that the scratch stack cannot hold', (t) => {
  const count = GridSize.MaxScratchBytes / Layout.Photon.size + 1000;
  const isRare = (index) => index % 500 === 0;
  const positions = Array.from({ length: count }, (_, index) => [isRare(index) ? 5.5 : 0.5, 0.5, 0.5]);
  const blob = gridsOf([{ units: [photonsAt(positions)], radii: [0.5] }]);
  const expected = positions.flatMap((_, index) => (isRare(index) ? index % 2 ** 16 : []));
  t.deepEqual(listed(heap.kernel.probeGridSearch(blob, 0, 5.5, 0.5, 0.5, 0.25, list)), expected);
});

test('a tree of many levels finds each photon at its own place', (t) => {
  const positions = Array.from({ length: 5000 }, (_, index) => [(index * 37) % 101, (index * 11) % 53, index % 7]);
  const trees = heap.copy(unbalancedTrees([[], positions].map((each) => ({ photons: photonsAt(each), shot: 1 }))));
  const found = positions.flatMap((at) => listed(heap.kernel.probeNearest(trees, 1, ...at, 0.5, list)));
  t.deepEqual(found, [...positions.keys()]);
});

test('a tree finds the nearest photons within the limit', (t) => {
  const finds = (positions, center, wanted, limit) => {
    const tree = heap.copy(
      unbalancedTrees([[center], positions].map((each) => ({ photons: photonsAt(each), shot: 1 }))),
    );
    const found = listed(heap.kernel.probeNearest(tree, wanted, ...center, limit, list));
    const distances = positions.map((at) => distanceSquared(at, center));
    const expected = ascending(distances.filter((distance) => distance < limit ** 2)).slice(0, wanted);
    t.is(new Set(found).size, found.length);
    t.deepEqual(ascending(found.map((index) => distances[index])), expected);
  };
  fc.assert(fc.property(points, point, fc.integer({ min: 1, max: 60 }), sixteenths(1, 40), finds), RUNS);
});
