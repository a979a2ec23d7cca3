// Reads the kernel's records, enums and exports from the compiler, so that the host never states a layout itself.
import { DecoratorFlags, ElementKind, NodeKind } from 'assemblyscript';
import { lineageOf } from './features.js';

const NUMBER_TYPES = new Set(['v128', 'f32', 'f64', 'i32', 'u32', 'u16', 'u8', 'bool']);

function fieldType(type) {
  if (type.isReference) return 'u32';
  const name = type.toString() === 'usize' ? 'u32' : type.toString();
  if (!NUMBER_TYPES.has(name)) throw new Error(`the host cannot write a field of type ${name}`);
  return name;
}

/** The numbers of the features that a write to this record can bring into use. */
function featuresOf(instance, fields, features) {
  const find = (suffix) => features.findIndex((name) => lineageOf(instance).some((each) => name === each + suffix));
  const ofFields = fields.map(([name]) => [name, find(`.${name}`)]).filter(([, feature]) => feature >= 0);
  return {
    ...(find('') >= 0 && { feature: find('') }),
    ...(ofFields.length > 0 && { fieldFeatures: Object.fromEntries(ofFields) }),
  };
}

function recordLayout(program, instance, features) {
  const fields = [...(instance.members?.values() ?? [])]
    .filter((member) => member.kind === ElementKind.PropertyPrototype && member.isField)
    .map((member) => program.resolver.resolveProperty(member))
    .filter((field) => !/^[iu]64$/.test(field.type.toString()))
    .map((field) => [field.name, [field.memoryOffset, fieldType(field.type)]]);
  // The same rounding as `Records.at` in the kernel.
  const size = (instance.nextMemoryOffset + 3) & ~3;
  return { size, fields: Object.fromEntries(fields), ...featuresOf(instance, fields, features) };
}

function enumValues(declaration) {
  let next = 0;
  const entries = declaration.values.map(({ name, initializer }) => {
    const value = initializer ? Number(initializer.range.toString()) : next;
    if (Number.isNaN(value)) throw new Error(`${declaration.name.text}.${name.text} must be a plain number`);
    next = value + 1;
    return [name.text, value];
  });
  return Object.fromEntries(entries);
}

function signatureOf({ signature }) {
  const typeOf = (node) => (node.range.toString() === 'void' ? 'void' : 'number');
  const parameters = signature.parameters.map(({ name }) => `${name.text}: number`);
  return `(${parameters.join(', ')}): ${typeOf(signature.returnType)}`;
}

function addOnce(table, name, value) {
  if (name in table) throw new Error(`the kernel defines ${name} twice`);
  table[name] = value;
}

const elementsOf = (program) =>
  [...new Set(program.elementsByName.values())].filter(({ internalName }) => !internalName.startsWith('~lib/'));

export const recordsOf = (program) =>
  elementsOf(program)
    .filter((element) => element.kind === ElementKind.ClassPrototype && element.hasDecorator(DecoratorFlags.Unmanaged))
    .filter(({ typeParameterNodes }) => !typeParameterNodes)
    .map((prototype) => program.resolver.resolveClass(prototype, null));

/** `entries` are the paths, without extension, of the files whose functions the module exports. */
export function describeKernel(program, entries, features) {
  const description = { records: {}, enums: {}, functions: {} };
  for (const element of elementsOf(program)) {
    if (element.kind === ElementKind.Enum) addOnce(description.enums, element.name, enumValues(element.declaration));
  }
  for (const record of recordsOf(program))
    addOnce(description.records, record.name, recordLayout(program, record, features));
  for (const entry of entries) {
    for (const [name, { declaration }] of program.filesByName.get(entry).exports ?? []) {
      if (declaration.kind === NodeKind.FunctionDeclaration) description.functions[name] = signatureOf(declaration);
    }
  }
  return description;
}

export function layoutSource({ records, enums, functions }, version) {
  const lines = (table, line) => Object.entries(table).map(line).join('\n');
  return `// Made from src/kernel by scripts/build.js.
export const KERNEL_VERSION = '${version}';
export const Layout = {
${lines(records, ([name, layout]) => `  ${name}: ${JSON.stringify(layout)},`)}
} as const;
${lines(enums, ([name, values]) => `export const ${name} = ${JSON.stringify(values)} as const;`)}
export interface KernelFunctions {
${lines(functions, ([name, signature]) => `  ${name}${signature};`)}
}
`;
}
