import {
  type Camera,
  type Document,
  type Material,
  type Mesh,
  Node,
  type Property,
  type TextureInfo,
} from '@gltf-transform/core';
import type * as extension from '@gltf-transform/extensions';
import { KHRLightsPunctual, Light } from '@gltf-transform/extensions';
import { clamp } from '../../../domain/clamp.js';
import { type SlotName, slotOf } from './slots.js';
import { snappedToZero } from './zero-scale.js';

/** A property of the document that an animation can set. */
export interface Target {
  /** How many numbers it takes. Undefined for morph weights, which take any number. */
  readonly width?: number;
  /** How many numbers are written to set it, if that is more than it takes. */
  readonly written?: number;
  /** A flag is never interpolated, and a rotation is interpolated on the sphere. */
  readonly kind?: 'flag' | 'rotation';
  /** The node, or the mesh, that it moves or bends. */
  readonly moves?: Node | Mesh;
  /** Whether a larger value makes the scene's punctual lights stronger. */
  readonly brightens?: boolean;
  /** Returns a function that undoes it. */
  set(values: readonly number[]): () => void;
}

/** The names of a property's fields, such as `Scale` for `getScale` and `setScale`. */
type FieldOf<T, Key = keyof T> = Key extends `set${infer Name}` ? Name : never;
type Field = Record<string, (value?: unknown) => unknown>;

/** A cubic curve may overshoot its keys, so values are held to the range that their property allows. */
type Range = readonly [min: number, max: number];
const ANY: Range = [-Infinity, Infinity];
const FRACTION: Range = [0, 1];
const NON_NEGATIVE: Range = [0, Infinity];
/** For a distance, of which 0 would stand for an endless one. */
const POSITIVE: Range = [1e-9, Infinity];
/** In radians. A view or a cone of no width, or a view of a half turn, shows nothing. */
const OPENING: Range = [1e-6, Math.PI - 1e-6];

function replace(owner: Property, name: string, value: unknown): () => void {
  const field = owner as unknown as Field;
  const before = field[`get${name}`]();
  field[`set${name}`](value);
  return () => void field[`set${name}`](before);
}

/** Finds a target within a property. */
type Finder<T> = (owner: T) => Target | undefined;

function numbers<T extends Property>(name: FieldOf<T>, width: number, [min, max]: Range, traits?: Partial<Target>) {
  return (owner: T): Target => ({
    width,
    ...traits,
    set(values) {
      const held = values.map((value) => clamp(value, min, max));
      return replace(owner, `${name}`, width === 1 ? held[0] : held);
    },
  });
}

function flag<T extends Property>(name: FieldOf<T>, traits?: Partial<Target>): Finder<T> {
  return (owner) => ({ width: 1, kind: 'flag', ...traits, set: ([value]) => replace(owner, `${name}`, value !== 0) });
}

type Table<T> = Readonly<Record<string, Finder<T>>>;

/** The targets of a part of an owner, under the path that leads to the part. */
function within<T, Part>(path: string, partOf: (owner: T) => Part | null, table: Table<Part>): Table<T> {
  const entries = Object.entries(table).map(([key, find]): [string, Finder<T>] => [
    `${path}/${key}`,
    (owner) => {
      const part = partOf(owner);
      return part ? find(part) : undefined;
    },
  ]);
  return Object.fromEntries(entries);
}

function extended<Part>(name: string, table: Table<Part>): Table<Node | Material | TextureInfo> {
  return within(`extensions/${name}`, (owner) => owner.getExtension(name) as Part | null, table);
}

const BRIGHTENS = { brightens: true };

/** A property that is part of the object model, but that rays make needless. */
const unused = (): Target => ({ set: () => () => {} });

const TRANSFORM = extended<extension.Transform>('KHR_texture_transform', {
  offset: numbers('Offset', 2, ANY),
  rotation: numbers('Rotation', 1, ANY),
  scale: numbers('Scale', 2, ANY),
});

/** The transforms of texture slots. A pointer calls the slot `Normal` `normalTexture`. */
function textures<T>(...names: SlotName<T>[]): Table<T> {
  const pathOf = (name: string): string => `${name[0].toLowerCase()}${name.slice(1)}Texture`;
  const tables = names.map((name) => within(pathOf(name), (owner: T) => slotOf(owner, name)[1], TRANSFORM));
  return Object.assign({}, ...tables);
}

const MATERIAL: Table<Material> = {
  ...within('pbrMetallicRoughness', (material: Material) => material, {
    baseColorFactor: numbers('BaseColorFactor', 4, FRACTION),
    metallicFactor: numbers('MetallicFactor', 1, FRACTION),
    roughnessFactor: numbers('RoughnessFactor', 1, FRACTION),
    ...textures<Material>('BaseColor', 'MetallicRoughness'),
  }),
  emissiveFactor: numbers('EmissiveFactor', 3, NON_NEGATIVE),
  alphaCutoff: numbers('AlphaCutoff', 1, NON_NEGATIVE),
  doubleSided: flag('DoubleSided'),
  'normalTexture/scale': numbers('NormalScale', 1, ANY),
  'occlusionTexture/strength': unused,
  ...textures<Material>('Emissive', 'Normal', 'Occlusion'),
  ...extended<extension.Anisotropy>('KHR_materials_anisotropy', {
    anisotropyStrength: numbers('AnisotropyStrength', 1, FRACTION),
    anisotropyRotation: numbers('AnisotropyRotation', 1, ANY),
    ...textures<extension.Anisotropy>('Anisotropy'),
  }),
  ...extended<extension.Clearcoat>('KHR_materials_clearcoat', {
    clearcoatFactor: numbers('ClearcoatFactor', 1, FRACTION),
    clearcoatRoughnessFactor: numbers('ClearcoatRoughnessFactor', 1, FRACTION),
    'clearcoatNormalTexture/scale': numbers('ClearcoatNormalScale', 1, ANY),
    ...textures<extension.Clearcoat>('Clearcoat', 'ClearcoatRoughness', 'ClearcoatNormal'),
  }),
  ...extended<extension.DiffuseTransmission>('KHR_materials_diffuse_transmission', {
    diffuseTransmissionFactor: numbers('DiffuseTransmissionFactor', 1, FRACTION),
    diffuseTransmissionColorFactor: numbers('DiffuseTransmissionColorFactor', 3, FRACTION),
    ...textures<extension.DiffuseTransmission>('DiffuseTransmission', 'DiffuseTransmissionColor'),
  }),
  ...extended<extension.Dispersion>('KHR_materials_dispersion', { dispersion: numbers('Dispersion', 1, NON_NEGATIVE) }),
  ...extended<extension.EmissiveStrength>('KHR_materials_emissive_strength', {
    emissiveStrength: numbers('EmissiveStrength', 1, NON_NEGATIVE),
  }),
  ...extended<extension.IOR>('KHR_materials_ior', { ior: numbers('IOR', 1, NON_NEGATIVE) }),
  ...extended<extension.Iridescence>('KHR_materials_iridescence', {
    iridescenceFactor: numbers('IridescenceFactor', 1, FRACTION),
    iridescenceIor: numbers('IridescenceIOR', 1, NON_NEGATIVE),
    iridescenceThicknessMinimum: numbers('IridescenceThicknessMinimum', 1, NON_NEGATIVE),
    iridescenceThicknessMaximum: numbers('IridescenceThicknessMaximum', 1, NON_NEGATIVE),
    ...textures<extension.Iridescence>('Iridescence', 'IridescenceThickness'),
  }),
  ...extended<extension.PBRSpecularGlossiness>('KHR_materials_pbrSpecularGlossiness', {
    diffuseFactor: numbers('DiffuseFactor', 4, FRACTION),
    specularFactor: numbers('SpecularFactor', 3, FRACTION),
    glossinessFactor: numbers('GlossinessFactor', 1, FRACTION),
    ...textures<extension.PBRSpecularGlossiness>('Diffuse', 'SpecularGlossiness'),
  }),
  ...extended<extension.Sheen>('KHR_materials_sheen', {
    sheenColorFactor: numbers('SheenColorFactor', 3, FRACTION),
    sheenRoughnessFactor: numbers('SheenRoughnessFactor', 1, FRACTION),
    ...textures<extension.Sheen>('SheenColor', 'SheenRoughness'),
  }),
  ...extended<extension.Specular>('KHR_materials_specular', {
    specularFactor: numbers('SpecularFactor', 1, FRACTION),
    specularColorFactor: numbers('SpecularColorFactor', 3, NON_NEGATIVE),
    ...textures<extension.Specular>('Specular', 'SpecularColor'),
  }),
  ...extended<extension.Transmission>('KHR_materials_transmission', {
    transmissionFactor: numbers('TransmissionFactor', 1, FRACTION),
    ...textures<extension.Transmission>('Transmission'),
  }),
  ...extended<extension.Volume>('KHR_materials_volume', {
    thicknessFactor: numbers('ThicknessFactor', 1, NON_NEGATIVE),
    attenuationDistance: numbers('AttenuationDistance', 1, POSITIVE),
    attenuationColor: numbers('AttenuationColor', 3, FRACTION),
    ...textures<extension.Volume>('Thickness'),
  }),
};

const ofType = (type: string) => (camera: Camera) => (camera.getType() === type ? camera : null);
const CLIPPING: Table<Camera> = { znear: numbers('ZNear', 1, NON_NEGATIVE), zfar: numbers('ZFar', 1, NON_NEGATIVE) };

const CAMERA: Table<Camera> = {
  ...within('perspective', ofType('perspective'), {
    yfov: numbers('YFov', 1, OPENING),
    aspectRatio: numbers('AspectRatio', 1, NON_NEGATIVE),
    ...CLIPPING,
  }),
  ...within('orthographic', ofType('orthographic'), {
    xmag: numbers('XMag', 1, ANY),
    ymag: numbers('YMag', 1, ANY),
    ...CLIPPING,
  }),
};

const LIGHT: Table<Light> = {
  color: numbers('Color', 3, NON_NEGATIVE, BRIGHTENS),
  intensity: numbers('Intensity', 1, NON_NEGATIVE, BRIGHTENS),
  range: numbers('Range', 1, POSITIVE),
  'spot/innerConeAngle': numbers('InnerConeAngle', 1, NON_NEGATIVE),
  'spot/outerConeAngle': numbers('OuterConeAngle', 1, OPENING),
};

const weights = (owner: Node | Mesh): Target => ({ moves: owner, set: (values) => replace(owner, 'Weights', values) });

const NODE: Table<Node> = {
  translation: (node) => numbers<Node>('Translation', 3, ANY, { moves: node })(node),
  rotation: (node) => numbers<Node>('Rotation', 4, ANY, { moves: node, kind: 'rotation' })(node),
  scale: (node) => ({ width: 3, moves: node, set: (values) => replace(node, 'Scale', snappedToZero(values)) }),
  weights,
  ...extended<extension.Visibility>('KHR_node_visibility', { visible: flag('Visible', BRIGHTENS) }),
};

/** The weights of the morph targets of a node's mesh: the node's own, or else the mesh's. */
export function weightsOf(node: Node): readonly number[] {
  const own = node.getWeights();
  return own.length > 0 ? own : (node.getMesh()?.getWeights() ?? []);
}

function oneWeight(owner: Node | Mesh, index: number): Target | undefined {
  const mesh = owner instanceof Node ? owner.getMesh() : owner;
  const count = mesh?.listPrimitives().at(0)?.listTargets().length ?? 0;
  if (index >= count) return undefined;
  return {
    width: 1,
    written: count,
    moves: owner,
    set([value]) {
      const others = owner instanceof Node ? weightsOf(owner) : owner.getWeights();
      const all = Array.from({ length: count }, (_, at) => (at === index ? value : (others[at] ?? 0)));
      return replace(owner, 'Weights', all);
    },
  };
}

/** A function from a JSON pointer to its target; undefined if the file has no such property or it is not read. */
export function targetFinder(document: Document): (pointer: string) => Target | undefined {
  const root = document.getRoot();
  const punctual = root.listExtensionsUsed().find((used) => used instanceof KHRLightsPunctual);
  const lights = punctual?.listProperties().filter((property) => property instanceof Light) ?? [];
  const [nodes, meshes] = [root.listNodes(), root.listMeshes()];
  const among =
    <T>(list: readonly T[], table: Table<T>) =>
    (index: number, key: string): Target | undefined =>
      list[index] && Object.hasOwn(table, key) ? table[key](list[index]) : undefined;
  const lists = new Map([
    ['nodes', among(nodes, NODE)],
    ['meshes', among(meshes, { weights })],
    ['materials', among(root.listMaterials(), MATERIAL)],
    ['cameras', among(root.listCameras(), CAMERA)],
    ['extensions/KHR_lights_punctual/lights', among(lights, LIGHT)],
  ]);
  return (pointer) => {
    const [, list, index, key] = /^\/(\D+)\/(\d+)\/(.+)$/.exec(pointer) ?? [];
    const morphed = list === 'nodes' ? nodes[Number(index)] : list === 'meshes' && meshes[Number(index)];
    const element = /^weights\/(\d+)$/.exec(key);
    return morphed && element ? oneWeight(morphed, Number(element[1])) : lists.get(list)?.(Number(index), key);
  };
}
