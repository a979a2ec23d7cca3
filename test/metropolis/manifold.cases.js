import test from 'ava';
import { cross, length, subtract } from '../../dist/domain/matrix.js';
import { Arrival, rigOf } from './rig.js';
import { CHAIN_SCENES } from './scenes.js';

const ANGLE = 5e-4;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const share = (values, holds) => values.filter(holds).length / values.length;

/** Paths whose vertices from 1 to the emitter are a chain, but for its ends. Yields the index of the emitter. */
function* chainsOf(rig, path, isLink, count) {
  let found = 0;
  for (const _ of rig.independentPaths(path, 75 * count)) {
    const light = rig.segments(path);
    if (light < 4) continue;
    const [first, ...links] = Array.from({ length: light - 1 }, (_, index) => rig.vertex(path, index + 1));
    if (first.specular || first.kind !== Arrival.AtSurface) continue;
    if (!links.every((vertex) => vertex.regular && isLink(vertex))) continue;
    yield light;
    if (++found === count) return;
  }
}

const instanced = ({ shapes: [floor, glass, lamp], ...rest }) => ({
  ...rest,
  prototypes: { glass: [glass] },
  shapes: [floor, { type: 'instance', of: 'glass', transform: { scale: [1.2, 0.9, 1], rotate: [0, 25, 0] } }, lamp],
});
const isSpecular = ({ specular }) => specular;
const CASES = [
  ['a sphere', CHAIN_SCENES['glass ball'], isSpecular],
  ['a smooth mesh', CHAIN_SCENES['glass egg'], isSpecular],
  ['an instance of a sphere', instanced(CHAIN_SCENES['glass ball']), isSpecular],
  ['an instance of a mesh', instanced(CHAIN_SCENES['glass egg']), isSpecular],
  ['glossy vertices', CHAIN_SCENES['frosted ball'], ({ roughness }) => roughness < 1],
  ['a medium', CHAIN_SCENES['forward haze'], ({ kind }) => kind === Arrival.InMedium],
];

for (const [name, scene, isLink] of CASES) {
  test(`the generalised geometry term agrees with finite differences, from either end: ${name}`, async (t) => {
    const rig = await rigOf(scene);
    const [path, moved] = [rig.newPath(), rig.newPath()];
    const errors = [];
    for (const light of chainsOf(rig, path, isLink, 40)) {
      for (const from of [1, light]) {
        const to = light + 1 - from;
        const endAt = (x, y) => rig.kernel.probeFollow(path, moved, from, to, x, y) && rig.vertex(moved, to).position;
        const ends = [endAt(ANGLE, 0), endAt(-ANGLE, 0), endAt(0, ANGLE), endAt(0, -ANGLE)];
        if (!ends.every(Boolean)) continue;
        const area = length(cross(subtract(ends[0], ends[1]), subtract(ends[2], ends[3])));
        errors.push(Math.abs((area / (2 * ANGLE) ** 2) * rig.kernel.probeChainSpread(path, from, to) - 1));
      }
    }
    t.true(errors.length > 60);
    t.true(median(errors) < 1e-3, `median ${median(errors)}`);
    // A difference may span the edge of a triangle.
    t.true(share(errors, (error) => error < 0.01) > 0.9, `${errors}`);
  });

  test(`a walk finds the traced chain, and the walk back its start: ${name}`, async (t) => {
    const rig = await rigOf(scene);
    const { kernel } = rig;
    const [path, target, there, back] = [rig.newPath(), rig.newPath(), rig.newPath(), rig.newPath()];
    const apart = (a, b) => length(subtract(rig.vertex(a, 2).position, rig.vertex(b, 2).position));
    const misses = [];
    for (const light of chainsOf(rig, path, isLink, 400)) {
      if (!kernel.probeFollow(path, target, 1, light, 0.02, -0.01)) continue;
      const arrived = kernel.probeWalk(path, target, there, 1, light) && kernel.probeWalk(there, path, back, 1, light);
      misses.push(arrived ? Math.max(apart(there, target), apart(back, path)) / apart(path, target) : Infinity);
    }
    t.true(misses.length > 200);
    // Near a focus the chain is ill-conditioned, and about one walk in nine ends further off.
    const close = share(misses, (miss) => miss < 0.01);
    t.true(close > 0.85, `${close} of the walks`);
  });
}
