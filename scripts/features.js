// Prepares the kernel to be specialised to a scene (src/runtime/specialize.ts). A feature is a field of a scene record
// that most scenes leave at 0. Each read of it is masked by a constant, which the host clears if it has written no
// other value there. V8 then drops the code that depends on it.
import { ElementKind } from 'assemblyscript';
import binaryen from 'assemblyscript/binaryen';

/**
 * In these records and their subclasses, every `bool` and every pointer that may be null is a feature, unless the kernel
 * assigns to it. The host must write them through `Heap`.
 */
const RECORDS = ['World', 'View', 'Part', 'TriangleMesh', 'Material', 'Texture', 'Light', 'LightSet', 'Camera'];
/** Further features, likewise: numbers whose 0 is common. The pool's threads never log. */
const FIELDS = [
  'Camera.kind',
  'Light.kind',
  'LightSet.skyCount',
  'Material.kind',
  'Task.logging',
  'Texture.kind',
  'World.glassBoundsCount',
  'World.instances',
  'World.movingRoot',
];
/** Every pointer to one of these is null without its feature. A feature that names a record is that there is one. */
const POINTEES = { Medium: 'Medium', Volume: 'Volume', Instance: 'World.instances' };

/** Stands for the mask of feature 0 until the sites have been found. It takes all five bytes of a constant. */
const MARK = 0x5eed0000;
const I32_CONST = 0x41;
const ALL_ONES = [0xff, 0xff, 0xff, 0xff, 0x7f];
const MASK_IMPORT = /\n \(import "features" "(\d+)" \(global (\S+) i32\)\)/g;
const GLOBAL_READ = /\(global\.get ([^)]+)\)/g;

export const lineageOf = (record) => (record ? [record.name, ...lineageOf(record.base)] : []);

function featureOf(module, record, field) {
  const name = `${record.name}.${field.name}`;
  const isAssigned = Boolean(field.setterInstance && module.getFunction(field.setterInstance.internalName));
  const isOptional = field.type.toString() === 'bool' || field.type.isNullableReference;
  const isSceneRecord = lineageOf(record).some((each) => RECORDS.includes(each));
  if (!isAssigned && (FIELDS.includes(name) || (isOptional && isSceneRecord))) return name;
  return field.type.isNullableReference ? POINTEES[field.type.classReference.name] : undefined;
}

/** The fields that a record declares itself. */
function ownFields(program, record) {
  return [...(record.prototype.instanceMembers?.keys() ?? [])]
    .map((name) => record.members.get(name))
    .filter((member) => member?.kind === ElementKind.PropertyPrototype && member.isField)
    .map((member) => program.resolver.resolveProperty(member));
}

/** Masks what the getters of features return, before they are inlined. Gives the features' names, in their order. */
export function maskFeatures(module, program, records) {
  const features = [];
  for (const record of records) {
    for (const field of ownFields(program, record)) {
      const feature = featureOf(module, record, field);
      const getter = feature && module.getFunction(field.getterInstance.internalName);
      if (!getter) continue;
      if (!features.includes(feature)) {
        module.addGlobalImport(`feature${features.length}`, 'features', `${features.length}`, binaryen.i32, false);
        features.push(feature);
      }
      const mask = module.global.get(`feature${features.indexOf(feature)}`, binaryen.i32);
      binaryen.Function.setBody(getter, module.i32.and(binaryen.Function.getBody(getter), mask));
    }
  }
  return features;
}

function leb128(value, length) {
  return Array.from({ length }, (_, at) => ((value >>> (7 * at)) & 0x7f) | (at < length - 1 ? 0x80 : 0));
}

/** In the text of a module, turns the masks into constants that `finishMasks` can find. */
export function markMasks(text) {
  const features = new Map([...text.matchAll(MASK_IMPORT)].map(([, feature, global]) => [global, Number(feature)]));
  const counts = [];
  const marked = text.replace(MASK_IMPORT, '').replace(GLOBAL_READ, (read, global) => {
    const feature = features.get(global);
    if (feature === undefined) return read;
    counts[feature] = (counts[feature] ?? 0) + 1;
    return `(i32.const ${MARK + feature})`;
  });
  return { marked, counts: Array.from(counts, (count) => count ?? 0) };
}

/** The general kernel, whose masks are all ones. Its custom section `masks` lists where each feature's masks stand. */
export function finishMasks(binary, counts) {
  const bytes = Buffer.from(binary);
  const sites = counts.map((count, feature) => {
    const instruction = Buffer.from([I32_CONST, ...leb128(MARK + feature, ALL_ONES.length)]);
    const found = [];
    for (let at = bytes.indexOf(instruction); at >= 0; at = bytes.indexOf(instruction, at + 1)) found.push(at + 1);
    if (found.length !== count) throw new Error(`found ${found.length} masks of feature ${feature}, and made ${count}`);
    for (const at of found) bytes.set(ALL_ONES, at);
    return found;
  });
  const contents = Buffer.from(`\x05masks${JSON.stringify(sites)}`);
  return Buffer.concat([bytes, Buffer.from([0, ...leb128(contents.length, 5)]), contents]);
}
