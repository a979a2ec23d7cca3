import type { Material, Mesh, Node, Primitive, Skin } from '@gltf-transform/core';
import type { GltfAsset } from './asset.js';
import { type Appearance, appearanceOf } from './material.js';
import { type MeshUse, meshUseOf, type PosedNodes } from './nodes.js';
import { weightsOf } from './pointers.js';
import { chosenVariant, materialIn } from './variants.js';

export interface NamedAppearance extends Appearance {
  /** The file's own where it has one, and unlike any other. */
  readonly name: string;
}

export interface PartPlan {
  readonly primitive: Primitive;
  readonly material: Material;
  readonly appearance: NamedAppearance;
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
  readonly appearances: readonly NamedAppearance[];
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

/** Which models the posed nodes show, and in which materials. No accessor's data is read for it. */
export function planModels(asset: GltfAsset, posed: PosedNodes): Plan {
  const variant = chosenVariant(asset);
  const images = new Map<string, Uint8Array>();
  const [appearanceName, modelName] = [uniqueNames(), uniqueNames()];
  const [plain, vertexColored] = [new Map<Material, NamedAppearance>(), new Map<Material, NamedAppearance>()];

  function partOf(primitive: Primitive): PartPlan {
    const material = materialIn(variant, primitive) ?? primitive.getMaterial() ?? asset.defaultMaterial;
    const appearances = primitive.getAttribute('COLOR_0') ? vertexColored : plain;
    const appearance = appearances.get(material) ?? {
      ...appearanceOf(asset, material, appearances === vertexColored, images),
      name: appearanceName(material.getName() || 'material'),
    };
    appearances.set(material, appearance);
    return { primitive, material, appearance };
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
    appearances: [...plain.values(), ...vertexColored.values()],
    images,
  };
}
