import type { Material, Mesh, Node, Primitive, Skin } from '@gltf-transform/core';
import type { GltfAsset } from './asset.js';
import { type Look, lookOf } from './material.js';
import { type MeshUse, meshUseOf, type PosedNodes } from './nodes.js';
import { weightsOf } from './pointers.js';
import { chosenVariant, materialIn } from './variants.js';

export interface NamedLook extends Look {
  /** The file's own where it has one, and unlike any other. */
  readonly name: string;
}

export interface PartPlan {
  readonly primitive: Primitive;
  readonly material: Material;
  readonly look: NamedLook;
}

/** A glTF mesh in one pose, and the nodes that show it so. */
export interface ModelPlan {
  readonly name: string;
  readonly source: Mesh;
  readonly parts: readonly PartPlan[];
  readonly weights: readonly number[];
  readonly skin: Skin | null;
  readonly uses: MeshUse[];
  /** The sum over its uses. */
  copies: number;
}

export interface Plan {
  readonly plans: readonly ModelPlan[];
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

/** What is the same for all nodes that show one mesh. */
interface MeshEntry {
  readonly parts: readonly PartPlan[];
  readonly hasJoints: boolean;
  readonly defaultWeights: string;
  readonly poses: Map<Node | string, ModelPlan>;
}

/** Which models the posed nodes show, and what these wear. No accessor's data is read for it. */
export function planModels(asset: GltfAsset, posed: PosedNodes): Plan {
  const variant = chosenVariant(asset);
  const images = new Map<string, Uint8Array>();
  const [lookName, modelName] = [uniqueNames(), uniqueNames()];
  const [plain, painted] = [new Map<Material, NamedLook>(), new Map<Material, NamedLook>()];

  function partOf(primitive: Primitive): PartPlan {
    const material = materialIn(variant, primitive) ?? primitive.getMaterial() ?? asset.defaultMaterial;
    const looks = primitive.getAttribute('COLOR_0') ? painted : plain;
    const look = looks.get(material) ?? {
      ...lookOf(asset, material, looks === painted, images),
      name: lookName(material.getName() || 'material'),
    };
    looks.set(material, look);
    return { primitive, material, look };
  }

  const entryOf = (source: Mesh): MeshEntry => ({
    parts: source.listPrimitives().map(partOf),
    hasJoints: source.listPrimitives().some((primitive) => primitive.getAttribute('JOINTS_0')),
    defaultWeights: source.getWeights().join(),
    poses: new Map(),
  });

  const entries = new Map<Mesh, MeshEntry>();
  for (const node of posed.visible) {
    const source = node.getMesh();
    if (!source) continue;
    const entry = entries.get(source) ?? entryOf(source);
    entries.set(source, entry);
    const { parts, hasJoints, defaultWeights, poses } = entry;
    const skin = hasJoints ? node.getSkin() : null;
    const pose = skin ? node : node.getWeights().join() || defaultWeights;
    const plan = poses.get(pose) ?? {
      name: modelName(source.getName() || 'mesh'),
      ...{ source, parts, weights: weightsOf(node), skin, uses: [], copies: 0 },
    };
    poses.set(pose, plan);
    const use = meshUseOf(asset, node);
    plan.uses.push(use);
    plan.copies += use.copies;
  }
  return {
    plans: [...entries.values()].flatMap(({ poses }) => [...poses.values()]),
    looks: [...plain.values(), ...painted.values()],
    images,
  };
}
