import type { AnimationChannel, AnimationSampler, Node } from '@gltf-transform/core';
import { entryOf, floatsOf } from './accessors.js';
import { chosen, type GltfAsset } from './document.js';

/** A node's animated values, by glTF's names: translation, rotation, scale and weights. */
export type Pose = ReadonlyMap<Node, Readonly<Record<string, readonly number[]>>>;

/**
 * The channels of the animation that the parameters name. Otherwise of each animation that moves nothing which an
 * earlier one does: exporters write one for each object, but also alternatives such as "walk" and "run".
 */
function playedChannels(asset: GltfAsset): AnimationChannel[] {
  const all = asset.document.getRoot().listAnimations();
  const named = chosen(asset, 'animation', all);
  const played: AnimationChannel[] = [];
  const driven = new Map<Node | null, Set<string | null>>();
  for (const animation of named ? [named] : all) {
    const channels = animation.listChannels().filter((channel) => channel.getTargetNode());
    if (channels.some((channel) => driven.get(channel.getTargetNode())?.has(channel.getTargetPath()))) continue;
    for (const channel of channels) {
      const node = channel.getTargetNode();
      driven.set(node, (driven.get(node) ?? new Set()).add(channel.getTargetPath()));
      played.push(channel);
    }
  }
  return played;
}

export function durationOf(asset: GltfAsset): number {
  return playedChannels(asset).reduce((longest, channel) => {
    const input = channel.getSampler()?.getInput();
    return Math.max(longest, (input && floatsOf(input).at(-1)) || 0);
  }, 0);
}

function weighted(vectors: readonly (readonly number[])[], weights: readonly number[]): number[] {
  return vectors[0].map((_, part) => vectors.reduce((sum, vector, index) => sum + weights[index] * vector[part], 0));
}

/** Along the shorter arc between two unit quaternions, at an even pace (Shoemake 1985). */
function slerp(from: readonly number[], to: readonly number[], t: number): number[] {
  const cosine = from.reduce((sum, part, index) => sum + part * to[index], 0);
  const angle = Math.acos(Math.min(1, Math.abs(cosine)));
  const share = (part: number): number => (angle < 1e-6 ? part : Math.sin(part * angle) / Math.sin(angle));
  return weighted([from, to], [share(1 - t), cosine < 0 ? -share(t) : share(t)]);
}

/** The sampler's value at `time`, held before its first key and after its last. */
function sample(asset: GltfAsset, sampler: AnimationSampler | null, time: number, isRotation: boolean): number[] {
  const [input, output] = [sampler?.getInput(), sampler?.getOutput()];
  if (!sampler || !input || !output) return asset.fail('an animation channel has no sampler with input and output');
  const [times, values] = [floatsOf(input), floatsOf(output)];
  const cubic = sampler.getInterpolation() === 'CUBICSPLINE';
  const width = values.length / times.length / (cubic ? 3 : 1);
  if (!Number.isInteger(width)) asset.fail(`an animation has ${values.length} values for ${times.length} keys`);
  // A cubic key is its incoming slope, its value and its outgoing slope.
  const at = (key: number, side = 0): number[] => entryOf(values, width, cubic ? 3 * key + 1 + side : key);
  const next = times.findIndex((keyTime) => keyTime > time);
  if (next <= 0) return at(next === 0 ? 0 : times.length - 1);
  const key = next - 1;
  if (sampler.getInterpolation() === 'STEP') return at(key);
  const span = times[next] - times[key];
  const t = (time - times[key]) / span;
  if (!cubic) return isRotation ? slerp(at(key), at(next), t) : weighted([at(key), at(next)], [1 - t, t]);
  const arrival = t * t * (3 - 2 * t);
  const hermite = [1 - arrival, span * t * (1 - t) ** 2, arrival, span * t * t * (t - 1)];
  return weighted([at(key), at(key, 1), at(next), at(next, -1)], hermite);
}

/** What the animations set at the time that the parameters give. Without a time or an animation, nothing. */
export function poseOf(asset: GltfAsset): Pose {
  const pose = new Map<Node, Record<string, readonly number[]>>();
  const { time: written, animation } = asset.parameters;
  if (written === undefined && animation === undefined) return pose;
  const time = Number(written ?? 0);
  if (!Number.isFinite(time)) asset.fail(`the parameter "time" must be a number of seconds, not "${written}"`);
  for (const channel of playedChannels(asset)) {
    const [node, path] = [channel.getTargetNode(), channel.getTargetPath()];
    if (!node || !path) continue;
    pose.set(node, { ...pose.get(node), [path]: sample(asset, channel.getSampler(), time, path === 'rotation') });
  }
  return pose;
}
