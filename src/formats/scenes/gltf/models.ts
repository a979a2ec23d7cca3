import type { Mesh as GltfMesh, Material, Node, Primitive } from '@gltf-transform/core';
import type { Mesh } from '../../../domain/assets.js';
import { LIMITS } from '../../../domain/limits.js';
import { IDENTITY, isInvertible, type Matrix, multiply, transpose } from '../../../domain/matrix.js';
import { entryOf, floatsOf } from './accessors.js';
import type { GltfAsset } from './document.js';
import { type Look, lookOf } from './material.js';
import { copiesOf, type PosedNodes } from './nodes.js';
import { primitiveMesh } from './primitive.js';
import { chosenVariant, materialIn } from './variants.js';

export interface NamedLook extends Look {
  /** The file's own where it has one, and unlike any other. */
  readonly name: string;
}

/** A glTF mesh in one pose, and every place where it stands. */
export interface Model {
  readonly name: string;
  readonly parts: readonly { readonly mesh: Mesh; readonly look: NamedLook }[];
  readonly placements: Matrix[];
  /** Whether the animation that is played moves or bends it. */
  moves: boolean;
}

export interface Models {
  readonly models: readonly Model[];
  readonly looks: readonly NamedLook[];
  readonly images: ReadonlyMap<string, Uint8Array>;
}

/** A function that gives each name back, with a number added if it has been given before. */
function uniqueNames(): (name: string) => string {
  const taken = new Set(['__proto__']);
  return (name) => {
    let unique = name;
    for (let number = taken.size; taken.has(unique); number++) unique = `${name} ${number}`;
    taken.add(unique);
    return unique;
  };
}

function jointsOf(node: Node, posed: PosedNodes): Matrix[] | undefined {
  const skin = node.getSkin();
  const accessor = skin?.getInverseBindMatrices();
  const unbind = accessor && floatsOf(accessor);
  return skin
    ?.listJoints()
    .map((joint, index) => multiply(posed.worldOf(joint), unbind ? transpose(entryOf(unbind, 16, index)) : IDENTITY));
}

function hasVertexAlpha(primitive: Primitive): boolean {
  const colors = primitive.getAttribute('COLOR_0');
  return colors?.getElementSize() === 4 && floatsOf(colors).some((value, at) => at % 4 === 3 && value < 1);
}

/** The meshes that the posed nodes show. One that several nodes share, in the same pose, is made once. */
export function collectModels(asset: GltfAsset, posed: PosedNodes): Models {
  const variant = chosenVariant(asset);
  const images = new Map<string, Uint8Array>();
  const [lookName, modelName] = [uniqueNames(), uniqueNames()];
  const [plain, painted] = [new Map<Material, NamedLook>(), new Map<Material, NamedLook>()];

  function lookFor(primitive: Primitive): NamedLook {
    const material = materialIn(variant, primitive) ?? primitive.getMaterial() ?? asset.defaultMaterial;
    const looks = primitive.getAttribute('COLOR_0') ? painted : plain;
    if (material.getAlphaMode() !== 'OPAQUE' && hasVertexAlpha(primitive)) {
      asset.warn("the alpha of vertex colours is not supported; the material's own alpha stands in");
    }
    const look = looks.get(material) ?? {
      ...lookOf(asset, material, looks === painted, images),
      name: lookName(material.getName() || 'material'),
    };
    looks.set(material, look);
    return look;
  }

  function modelOf(source: GltfMesh, weights: readonly number[], joints?: readonly Matrix[]): Model {
    const parts = source.listPrimitives().flatMap((primitive) => {
      const look = lookFor(primitive);
      const make = (): Mesh | undefined => primitiveMesh(asset, primitive, { ...look, weights, joints });
      const mesh =
        asset.cache && !variant && !joints && weights.length === 0 ? asset.cache.once(primitive, make) : make();
      return mesh ? [{ mesh, look }] : [];
    });
    return { name: modelName(source.getName() || 'mesh'), parts, placements: [], moves: false };
  }

  const made = new Map<GltfMesh, Map<Node | string, Model>>();
  for (const node of posed.nodes) {
    const source = node.getMesh();
    if (!source) continue;
    const isSkinned = source.listPrimitives().some((primitive) => primitive.getAttribute('JOINTS_0'));
    const joints = isSkinned ? jointsOf(node, posed) : undefined;
    const weights = posed.weightsOf(node);
    const poses = made.get(source) ?? new Map<Node | string, Model>();
    const pose = joints ? node : weights.join();
    const model = poses.get(pose) ?? modelOf(source, weights, joints);
    made.set(source, poses.set(pose, model));
    model.moves ||= [node, ...(node.getSkin()?.listJoints() ?? [])].some(posed.moves);
    // Joints alone place a skinned mesh.
    const world = joints ? IDENTITY : posed.worldOf(node);
    for (const copy of copiesOf(node, (count) => checkCopies(asset, model.placements.length + count))) {
      const placement = multiply(world, copy);
      if (isInvertible(placement)) model.placements.push(placement);
      else asset.warn('nodes that are scaled to nothing along some axis are left out');
    }
  }
  const models = [...made.values()].flatMap((poses) => [...poses.values()]);
  return {
    models: models.filter(({ parts, placements }) => parts.length > 0 && placements.length > 0),
    looks: [...plain.values(), ...painted.values()],
    images,
  };
}

function checkCopies(asset: GltfAsset, count: number): void {
  if (count > LIMITS.shapes) asset.fail(`has ${count} copies of a mesh; the limit is ${LIMITS.shapes}`);
}
