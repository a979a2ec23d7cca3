// Every entry of the table of shapes is tested here by its example, sheared and with a texture that emits.
import test from 'ava';
import { decodeScene } from 'lumenflow';
import { add, cross, dot, length, normalize, scale, subtract } from '../../dist/domain/matrix.js';
import { solid } from '../../dist/domain/scene/shape.js';
import { entriesOf } from '../../dist/domain/scene/table.js';
import { sceneBox } from '../../dist/stages/build-bvh/geometry/bounds.js';
import { seededRandom } from '../support/chi-square.js';
import { allNear } from '../support/near.js';
import { directionFrom, rounded, stageOf } from './stage.js';

const transform = [{ rotate: [70, 10, 25] }, { scale: [1.2, 0.6, 0.9] }];
const emission = { radiance: { type: 'checker' } };
const LINES = 3000;

function meanAndError(values) {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return [mean, Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0)) / values.length];
}

/** Where a line that is uniform among those through a ball crosses the shape. */
function crossings(stage, center, radius, random) {
  const direction = directionFrom(random);
  const across = scale(normalize(cross(direction, directionFrom(random))), radius * Math.sqrt(random()));
  const points = [];
  let from = rounded(add(add(center, across), scale(direction, -2 * radius)));
  for (; stage.reaches(from, direction); from = stage.spawn(direction)) points.push(stage.read().position);
  return points;
}

for (const [type, { example }] of Object.entries(entriesOf(solid))) {
  const loaded = await decodeScene({ shapes: [{ type, ...example, transform, emission }] });
  const stage = stageOf({ shapes: loaded.scene.shapes }, Object.fromEntries(loaded.meshes));
  const [{ patches }] = stage.emitters;
  const sample = ({ address }, random) => {
    stage.heap.kernel.probeSamplePatch(address, random(), random(), stage.surface);
    return stage.read();
  };

  // By Crofton's formula, crossings are uniform by area, and a line has area / (2πr²) of them on average.
  test(`${type}: random lines find its box, its area and the distribution of its samples`, (t) => {
    const random = seededRandom(1);
    const { min, max } = sceneBox(loaded);
    const [center, radius] = [scale(add(min, max), 0.5), length(subtract(max, min)) / 2];
    const lines = Array.from({ length: LINES }, () => crossings(stage, center, radius, random));
    t.true(lines.flat().every((point) => point.every((x, axis) => x > min[axis] - 1e-5 && x < max[axis] + 1e-5)));
    const samples = Array.from({ length: 300 }, () => patches.map((patch) => sample(patch, random).position));
    for (const f of [() => 1, ([x, y, z]) => x + y + z, (point) => dot(point, point)]) {
      const byLines = lines.map((points) =>
        points.reduce((sum, point) => sum + 2 * Math.PI * radius ** 2 * f(point), 0),
      );
      const bySamples = samples.map((points) =>
        points.reduce((sum, point, at) => sum + patches[at].area * f(point), 0),
      );
      const [[a, errorA], [b, errorB]] = [byLines, bySamples].map(meanAndError);
      allNear(t, a, b, 4 * Math.hypot(errorA, errorB));
    }
  });

  test(`${type}: a ray finds each sample again, and the tangents follow the texture coordinates`, (t) => {
    const random = seededRandom(2);
    const step = 1e-3;
    for (const patch of patches.flatMap((each) => Array(8).fill(each))) {
      const { position, normal, u, v } = sample(patch, random);
      const hit = stage.intersect(stage.spawn(normal), scale(normal, -1));
      allNear(t, [hit.position, hit.normal, hit.u, hit.v], [position, normal, u, v], 1e-3);
      allNear(
        t,
        [hit.dpdu, hit.dpdv].map((tangent) => dot(normalize(tangent), normal)),
        0,
        1e-4,
      );
      if (!patch.uvLayout) continue;
      const at = (du, dv) =>
        stage.heap.kernel.probePatchAtUv(patch.address, u + du, v + dv, stage.surface) && stage.read().position;
      const slopes = [subtract(at(step, 0), at(-step, 0)), subtract(at(0, step), at(0, -step))];
      allNear(
        t,
        slopes.map((slope) => scale(slope, 0.5 / step)),
        [hit.dpdu, hit.dpdv],
        0.01,
      );
    }
  });
}
