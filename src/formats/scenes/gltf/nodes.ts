import type { Node } from '@gltf-transform/core';
import type { InstancedMesh, Visibility } from '@gltf-transform/extensions';
import { fromAxes, IDENTITY, type Matrix, multiply, scale } from '../../../domain/matrix.js';
import { vectorAt } from '../../meshes/vertices.js';
import { entryOf, floatsOf } from './accessors.js';
import { poseOf } from './animation.js';
import { chosen, type GltfAsset } from './document.js';

/** The scene's nodes at one moment. */
export interface PosedNodes {
  /** Those that are shown, each before its children. */
  readonly nodes: readonly Node[];
  worldOf(node: Node): Matrix;
  /** Whether the pose sets anything of the node or of those above it. */
  moves(node: Node): boolean;
  /** Of the morph targets of the node's mesh. */
  weightsOf(node: Node): readonly number[];
}

/** Scales, turns by a quaternion (x, y, z, w) of any length, then moves. */
function compose(offset: readonly number[], [x, y, z, w]: readonly number[], size: readonly number[]): Matrix {
  const s = 2 / (x * x + y * y + z * z + w * w || 1);
  return fromAxes(
    scale([1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)], size[0]),
    scale([s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)], size[1]),
    scale([s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)], size[2]),
    vectorAt(offset, 0),
  );
}

function shownFrom(node: Node): Node[] {
  if (node.getExtension<Visibility>('KHR_node_visibility')?.getVisible() === false) return [];
  return [node, ...node.listChildren().flatMap(shownFrom)];
}

export function poseNodes(asset: GltfAsset): PosedNodes {
  const root = asset.document.getRoot();
  const scene = chosen(asset, 'scene', root.listScenes()) ?? root.getDefaultScene() ?? root.listScenes().at(0);
  const roots = scene?.listChildren() ?? root.listNodes().filter((node) => !node.getParentNode());
  const pose = poseOf(asset);
  const worlds = new Map<Node, Matrix>();
  function localOf(node: Node): Matrix {
    const moved = pose.get(node);
    const written = asset.matrices.get(node);
    if (written && !moved) return written;
    const { translation = node.getTranslation(), rotation = node.getRotation(), scale = node.getScale() } = moved ?? {};
    return compose(translation, rotation, scale);
  }
  function worldOf(node: Node): Matrix {
    const parent = node.getParentNode();
    const world = worlds.get(node) ?? multiply(parent ? worldOf(parent) : IDENTITY, localOf(node));
    worlds.set(node, world);
    return world;
  }
  function weightsOf(node: Node): readonly number[] {
    const own = pose.get(node)?.weights ?? node.getWeights();
    return own.length > 0 ? own : (node.getMesh()?.getWeights() ?? []);
  }
  const moves = (node: Node | null): boolean => node !== null && (pose.has(node) || moves(node.getParentNode()));
  return { nodes: roots.flatMap(shownFrom), worldOf, moves, weightsOf };
}

/** Where a node's mesh appears, in the node's own frame: once, or at each of its GPU instances. */
export function copiesOf(node: Node, checkCount: (count: number) => void): Matrix[] {
  const instancing = node.getExtension<InstancedMesh>('EXT_mesh_gpu_instancing');
  const count = instancing?.listAttributes().at(0)?.getCount();
  if (!instancing || count === undefined) return [IDENTITY];
  checkCount(count);
  const attribute = (name: string, fallback: number[]): ((index: number) => number[]) => {
    const accessor = instancing.getAttribute(name);
    const values = accessor && floatsOf(accessor);
    return (index) => (values ? entryOf(values, fallback.length, index) : fallback);
  };
  const offset = attribute('TRANSLATION', [0, 0, 0]);
  const rotation = attribute('ROTATION', [0, 0, 0, 1]);
  const size = attribute('SCALE', [1, 1, 1]);
  return Array.from({ length: count }, (_, index) => compose(offset(index), rotation(index), size(index)));
}
