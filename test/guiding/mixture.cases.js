import test from 'ava';
import { chiSquareOnSphere } from '../support/chi-square.js';
import { probeHeap, records } from '../support/probes.js';

const ORIGIN = [1, 2, 3];
/** A thin gap seen at a slant, a round patch nearby, a part of the sky and a wide lobe. */
const LOBES = [
  { axis: [1, 0, 0], tangent: [0, 0.6, 0.8], width: 0.6, height: 0.04, tilt: 1.2, inverseDistance: 0.5 },
  { axis: [0, 0.6, -0.8], tangent: [1, 0, 0], width: 0.2, height: 0.2, inverseDistance: 2 },
  { axis: [0, -1, 0], tangent: [0, 0, 1], width: 0.3, height: 0.1 },
  { axis: [-0.8, 0, 0.6], tangent: [0, 1, 0], width: 2, height: 1, tilt: -0.5, inverseDistance: 0.2 },
];

const PLACES = { 'the origin': ORIGIN, 'one side': [1.4, 1.5, 3.3], 'beyond a plane': [1, 2.6, 2.4] };
for (const [place, position] of Object.entries(PLACES)) {
  test.serial(`a guide's mixture draws directions by its pdf, from ${place}`, (t) => {
    const heap = probeHeap();
    const mixture = heap.create(records.LobeMixture, { origin: ORIGIN });
    for (const [lane, lobe] of LOBES.entries())
      heap.kernel.probeSetLobe(mixture, lane, heap.create(records.Ellipse, { ...lobe, probability: (lane + 1) / 10 }));
    const query = heap.create(records.MixtureQuery, { mixture, position });
    const { passed, message } = chiSquareOnSphere({
      sample(random) {
        heap.kernel.probeSampleMixture(query, random(), random());
        const direction = heap.read(records.MixtureQuery, query).direction.slice(0, 3);
        return direction.some(Boolean) ? direction : undefined;
      },
      pdf(direction) {
        heap.write(records.MixtureQuery, query, { direction });
        return heap.kernel.probeMixturePdf(query);
      },
    });
    t.true(passed, message);
  });
}
