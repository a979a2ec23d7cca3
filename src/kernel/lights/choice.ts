// Which light to sample.
import { hash } from '../math/random';
import { Vec3, xOf, yOf, zOf } from '../math/vector';
import { Light, LightSample } from '../records/light';
import { LightNode } from '../records/light-node';
import { lightAt, world } from '../records/world';
import { chooseFromTree, treePmf } from './tree';

/** The 24 bits of u.z cannot tell a million lights of unequal power apart, so a hash of `u` adds 28 more below them. */
export function fineUniform(u: v128): f64 {
  const steps: f64 = 16777216;
  const bits = hash(reinterpret<u32>(xOf(u)) + hash(reinterpret<u32>(yOf(u)) + reinterpret<u32>(zOf(u)) * 0x9e3779b9));
  return (floor<f64>((zOf(u) as f64) * steps) + ((bits >>> 4) as i32 as f64) * (1.0 / 268435456)) * (1 / steps);
}

/** Sets the sample's `light`, and returns the probability of that choice; 0 if there is none. */
export function chooseLight(point: Vec3, normal: Vec3, u: v128, sample: LightSample): f32 {
  const table = world.lights.direct;
  if (table.count === 0) return 0;
  if (table.count === 1 && !world.lights.tree) {
    sample.light = lightAt(table.ids.get(0));
    return 1;
  }
  return chooseLightBy(point, normal, fineUniform(u), sample);
}

/** The same by one uniform number. There must be a light to choose. */
export function chooseLightBy(point: Vec3, normal: Vec3, uniform: f64, sample: LightSample): f32 {
  const table = world.lights.direct;
  const index = table.find(uniform);
  const id = table.ids.get(index);
  if (id >= 0) {
    sample.light = lightAt(id);
    return sample.light.directPmf;
  }
  const tree = changetype<LightNode>(world.lights.tree);
  const pmf = chooseFromTree(tree, point, normal, table.remainder(index, uniform), sample);
  return pmf > 0 ? pmf * sample.light.directPmf : 0;
}

/** The probability that `chooseLight` gives this light. */
export function lightPmf(light: Light, point: Vec3, normal: Vec3): f32 {
  return light.node ? light.directPmf * treePmf(light, point, normal) : light.directPmf;
}

/** By power; null if there is none. */
export function chooseEmitter(u: v128): Light | null {
  const table = world.lights.emission;
  if (table.count === 0) return null;
  return lightAt(table.ids.get(table.count === 1 ? 0 : table.find(fineUniform(u))));
}
