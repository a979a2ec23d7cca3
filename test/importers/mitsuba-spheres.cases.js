import test from 'ava';
import { near } from '../support/foreign-scenes.js';
import { float, NEW, OLD, plugin, sceneOf, seen, toWorld, vector } from '../support/mitsuba-xml.js';

/** 1 if a glowing sphere of radius 0.1 about (1, 0, 0), once it is transformed, covers (x, y), and otherwise 0. */
async function covers(version, steps, [x, y]) {
  const body = vector('center', '1, 0, 0') + float('radius', 0.1) + toWorld(steps) + plugin('emitter', 'area');
  const view = { origin: `${x}, ${y}, 4`, target: `${x}, ${y}, 0` };
  return (await seen(sceneOf(version, plugin('shape', 'sphere', body), view), {}, 1))[0];
}

test('a scale multiplies a sphere’s radius, and only since version 2 its center', async (t) => {
  const steps = '<scale value="3"/><rotate z="1" angle="90"/><translate x="5"/>';
  near(t, [await covers(OLD, steps, [5.29, 1]), await covers(OLD, steps, [5.31, 1])], [1, 0]);
  near(t, [await covers(NEW, steps, [5.29, 3]), await covers(NEW, steps, [5, 1])], [1, 0]);
});

test('an uneven scale leaves a sphere round', async (t) => {
  near(t, [await covers(NEW, '<scale x="2"/>', [2, 0.19]), await covers(NEW, '<scale x="2"/>', [2, 0.21])], [1, 0]);
});
