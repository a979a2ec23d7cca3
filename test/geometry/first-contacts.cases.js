import test from 'ava';
import { length, normalize, subtract, transformPoint } from '../../dist/domain/matrix.js';
import { SceneBounds } from '../../dist/stages/build-bvh/geometry/bounds.js';
import { firstContacts } from '../../dist/stages/build-bvh/space/first-contacts.js';
import { viewFrusta } from '../../dist/stages/build-bvh/space/view-frusta.js';
import { seededRandom } from '../support/chi-square.js';
import { pointIn, stageOf } from './stage.js';

for (const type of ['sphere', 'disk', 'cylinder', 'cube', 'triangle']) {
  test(`a frustum meets a ${type} no later than its rays do, and not much sooner`, (t) => {
    const random = seededRandom(1);
    const stage = stageOf({
      prototypes: { it: [{ type, transform: { scale: [3, 2, 4], rotate: [20, 50, 10] } }] },
      shapes: [{ type: 'instance', of: 'it', transform: { rotate: [0, 30, 70], translate: [0.5, 0, 0] } }],
      camera: {},
    });
    const { scene } = stage.packing.loaded;
    const bounds = new SceneBounds(stage.packing.loaded);
    let [hits, early] = [0, 0];
    for (let trial = 0; trial < 400; trial++) {
      const lens = trial % 2 ? { type: 'orthographic', width: 0.01 } : { fov: 0.1 };
      const camera = { ...scene.camera, ...lens, position: pointIn(random, 5), target: pointIn(random, 2) };
      const { whole, widthAt } = viewFrusta(camera, scene.film);
      const depth = firstContacts(bounds, whole, widthAt)[0]?.depth ?? Infinity;
      const depths = [-1, 1].flatMap((x) =>
        [-1, 1].map((y) => {
          const [from, to] = [0, 1].map((z) => {
            const half = whole.base + whole.slope * z;
            return transformPoint(whole.toScene, [x * half, y * half, z]);
          });
          const step = subtract(to, from);
          return (stage.intersect(from, normalize(step))?.distance ?? Infinity) / length(step);
        }),
      );
      const nearest = Math.min(...depths);
      t.true(depth <= nearest + 1e-4, `trial ${trial}: ${depth} against ${nearest}`);
      if (nearest < Infinity) hits++;
      if (depth < nearest - 0.1) early++;
    }
    t.true(hits > 40 && early < 0.05 * hits, `${early} early of ${hits}`);
  });
}
