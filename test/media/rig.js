import { multiply, normalize, scaling, transformPoint, translation } from '../../dist/domain/matrix.js';
import { medium as mediumCodec } from '../../dist/domain/scene/medium.js';
import { packMedium } from '../../dist/stages/build-bvh/media/pack-medium.js';
import { decoded, probePacking, records } from '../support/probes.js';

// The kernel's space differs from the scene's, so that a length left unconverted fails a test.
const UNIT = 0.25;
const TO_KERNEL = multiply(scaling([UNIT, UNIT, UNIT]), translation([1, -2, 0.5]));

/** Packs media over the given grids and follows rays through them. All lengths are the scene's. */
export function mediumRig(grids = {}) {
  const packing = { ...probePacking({}, { grids }), unit: UNIT, toKernel: TO_KERNEL };
  const { heap } = packing;
  const floatsOf = (layout, address, field, count) => heap.view(Float32Array, address + layout.fields[field][0], count);

  return (input, { origin, direction, tMax }) => {
    const medium = packMedium(packing, decoded(mediumCodec, input));
    const start = transformPoint(TO_KERNEL, origin);
    const ray = heap.create(records.Ray, { origin: start, direction: normalize(direction), tMax: tMax * UNIT });
    const flight = heap.create(records.Flight, {});
    const query = heap.create(records.MediumQuery, { medium, ray, flight });
    const [carried, numbers, result] = ['throughput', 'u', 'result'].map((field) =>
      floatsOf(records.MediumQuery, query, field, 4),
    );
    const [weight, distance, g] = ['weight', 'distance', 'g'].map((field) =>
      floatsOf(records.Flight, flight, field, 3),
    );
    return {
      nominalExtinction: () => heap.kernel.probeNominalExtinction(medium) * UNIT,
      transmittance(seed = 0) {
        heap.kernel.probeTransmittance(query, seed);
        return [result[0], result[1], result[2]];
      },
      scatteringAtOrigin() {
        heap.kernel.probeScattering(query);
        return [result[0] * UNIT, result[1] * UNIT, result[2] * UNIT];
      },
      fly(u, throughput = [1, 1, 1]) {
        numbers.set(u);
        carried.set(throughput);
        const scattered = heap.kernel.probeFlight(query) !== 0;
        const outcome = { scattered, weight: [weight[0], weight[1], weight[2]] };
        return scattered ? { ...outcome, distance: distance[0] / UNIT, g: g[0] } : outcome;
      },
    };
  };
}

/** Asserts that each component of `draw()` has the expected mean, to 4.5 standard errors and the reference's accuracy. */
export function hasMeans(t, draw, expected, count = 20_000) {
  const sums = expected.map(() => 0);
  const squares = expected.map(() => 0);
  for (let index = 0; index < count; index++) {
    const values = draw(index);
    for (let at = 0; at < expected.length; at++) {
      sums[at] += values[at];
      squares[at] += values[at] ** 2;
    }
  }
  for (const [at, due] of expected.entries()) {
    const mean = sums[at] / count;
    const error = Math.sqrt(Math.max(0, squares[at] / count - mean ** 2) / count);
    t.true(
      Math.abs(mean - due) <= 4.5 * error + 3e-4 && error < 0.02,
      `component ${at}: ${mean} ± ${error}, expected ${due}`,
    );
  }
}
