// Reads the kernel's records, enums and exports from the compiler, so that the host never states a layout itself.
import { DecoratorFlags, ElementKind, NodeKind } from 'assemblyscript';

const NUMBER_TYPES = new Set(['v128', 'f32', 'f64', 'i32', 'u32', 'u16', 'u8', 'bool']);

function fieldType(type) {
  if (type.isReference) return 'u32';
  const name = type.toString() === 'usize' ? 'u32' : type.toString();
  if (!NUMBER_TYPES.has(name)) throw new Error(`the host cannot write a field of type ${name}`);
  return name;
}

function recordLayout(program, prototype) {
  const instance = program.resolver.resolveClass(prototype, null);
  const fields = [...(instance.members?.values() ?? [])]
    .filter((member) => member.kind === ElementKind.PropertyPrototype && member.isField)
    .map((member) => program.resolver.resolveProperty(member))
    .filter((field) => !/^[iu]64$/.test(field.type.toString()))
    .map((field) => [field.name, [field.memoryOffset, fieldType(field.type)]]);
  // The same rounding as `Records.at` in the kernel.
  return { size: (instance.nextMemoryOffset + 3) & ~3, fields: Object.fromEntries(fields) };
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

/** `entries` are the paths, without extension, of the files whose functions the module exports. */
export function describeKernel(program, entries) {
  const description = { records: {}, enums: {}, functions: {} };
  for (const element of new Set(program.elementsByName.values())) {
    if (element.internalName.startsWith('~lib/')) continue;
    if (element.kind === ElementKind.Enum) addOnce(description.enums, element.name, enumValues(element.declaration));
    const isRecord = element.kind === ElementKind.ClassPrototype && element.hasDecorator(DecoratorFlags.Unmanaged);
    if (isRecord && !element.typeParameterNodes)
      addOnce(description.records, element.name, recordLayout(program, element));
  }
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
