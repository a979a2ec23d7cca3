// Generates each family's enum of kinds, its kernel switches and its host table from the family's table of models.
//
// A contract has `export declare function` for what every model must export, and `export function` for what a model
// may leave out, with the default as its body. The first parameter is the record whose `kind` is switched on. A model's
// function takes that record as its own subclass, and then any of the other parameters, by their names.
import { existsSync, readFileSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const KINDS = 'src/kernel/records/kinds.generated.ts';
const TABLES = 'build/tables.js';
const HEADER = '// Made by scripts/switches.js from the tables that scripts/families.js names.\n';

/** A mistake in a table or a model, which is reported without a stack. */
export class ModelError extends Error {}

const read = (file) => readFileSync(file, 'utf8');
const pascalCase = (name) => name.replace(/(?:^|-)(\w)/g, (_, letter) => letter.toUpperCase());
const camelCase = (name) => name[0] + pascalCase(name).slice(1);
const nameFor = (template, model) =>
  template.replace(/Model|^model/, (word) => (word === 'model' ? camelCase(model) : pascalCase(model)));

function importLine(importer, names, file, extension = '') {
  const path = posix.relative(posix.dirname(importer), file).replace(/\.ts$/, extension);
  return `import { ${names} } from '${path.startsWith('.') ? path : `./${path}`}';\n`;
}

/** The names of each family's models. The tables are in `domain`, which needs nothing generated and so can run first. */
async function modelNames(families) {
  const contents = `import { entriesOf } from './src/domain/scene/table.ts';
    ${families.map(({ table: [file, name] }, index) => `import { ${name} as table${index} } from './${file}';`).join('')}
    export default [${families.map((_, index) => `Object.keys(entriesOf(table${index}))`)}];`;
  await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    format: 'esm',
    packages: 'external',
    outfile: TABLES,
  });
  return (await import(pathToFileURL(TABLES))).default;
}

function functionsIn(file) {
  const matches = read(file).matchAll(/^export (declare )?function (\w+)\(([^)]*)\): ([^;{]+?) ?[;{]/gm);
  return [...matches].map(([, declared, name, list, result]) => ({
    name,
    result,
    required: declared !== undefined,
    parameters: [...list.matchAll(/_?(\w+): ([^,\n]+)/g)].map(([, name, type]) => ({ name, type })),
  }));
}

/** The file of each type that the kernel exports. */
function typeFiles(sources) {
  const typesIn = (text) => [...text.matchAll(/^export (?:class|type|const enum) (\w+)/gm)].map(([, name]) => name);
  return new Map(sources.flatMap((file) => typesIn(read(file)).map((name) => [name, file])));
}

/** The arguments with which a switch, whose signature is `declared`, calls a model's `own` function. */
function argumentsFor(declared, own, file) {
  return own.parameters.map(({ name, type }, index) => {
    const given = declared.parameters.find((each) => each.name === name) ?? (index === 0 && declared.parameters[0]);
    if (!given) {
      const names = declared.parameters.slice(1).map((each) => each.name);
      throw new ModelError(`${file}: ${own.name} has a parameter "${name}"; it may take ${names.join(', ')}`);
    }
    return given.type === type ? given.name : `changetype<${type}>(${given.name})`;
  });
}

/** `models` are the kernel's, each with its `name` and `file`. */
export function switchSource({ kind, contract }, models, types, output) {
  const imports = new Map([[kind, KINDS]]);
  const importTypes = ({ parameters, result }) => {
    const words = [result, ...parameters.map(({ type }) => type)].join().match(/\w+/g);
    for (const word of words) if (types.has(word)) imports.set(word, types.get(word));
  };
  const switches = functionsIn(contract).map((declared) => {
    const { name, parameters, result, required } = declared;
    const signature = `(${parameters.map((each) => `${each.name}: ${each.type}`).join(', ')}): ${result}`;
    const finish = (call) => (result === 'void' ? `${call};\n      return;` : `return ${call};`);
    importTypes(declared);
    const cases = models.map(({ name: model, file }) => {
      const wanted = nameFor(name, model);
      const own = functionsIn(file).find((each) => each.name === wanted);
      if (!own && required) throw new ModelError(`${file} must export function ${wanted}${signature}; see ${contract}`);
      if (own) importTypes(own);
      imports.set(own ? wanted : `${name} as ${name}Default`, own ? file : contract);
      const call = `${own ? wanted : `${name}Default`}(${argumentsFor(declared, own ?? declared, file).join(', ')})`;
      return `    case ${kind}.${pascalCase(model)}:\n      ${finish(call)}\n`;
    });
    const body = `  switch (${parameters[0].name}.kind) {\n${cases.join('')}    default:\n      ${finish('unreachable()')}\n  }`;
    return `\nexport function ${name}${signature} {\n${body}\n}\n`;
  });
  return [...[...imports].map(([names, file]) => importLine(output, names, file)), ...switches].join('');
}

export function hostSource({ models, name, output }, names) {
  const imports = names.map((model) => {
    const [file, wanted] = [models.replaceAll('*', model), nameFor(name, model)];
    if (!existsSync(file) || !new RegExp(`^export (const|function) ${wanted}\\b`, 'm').test(read(file)))
      throw new ModelError(`"${model}" is in the table, so ${file} must export ${wanted}`);
    return importLine(output, wanted, file, '.js');
  });
  const entries = names.map((model) => `  '${model}': ${nameFor(name, model)},\n`);
  return `${imports.join('')}\nexport const MODELS = {\n${entries.join('')}};\n`;
}

/** `sources` are all the files of the kernel. */
export async function generateSwitches(families, sources) {
  const isGenerated = (file) => file.endsWith('.generated.ts');
  const types = typeFiles(sources.filter((file) => !isGenerated(file)));
  const tables = await modelNames(families);
  const files = { [KINDS]: '' };
  for (const [index, { kernel, host }] of families.entries()) {
    if (host) files[host.output] = hostSource(host, tables[index]);
    if (!kernel) continue;
    const fileOf = (name) => kernel.models.replaceAll('*', name);
    const names = [...(kernel.builtIn ?? []), ...tables[index].filter((name) => existsSync(fileOf(name)))];
    const models = names.map((name) => ({ name, file: fileOf(name) }));
    const output = posix.join(posix.dirname(kernel.contract), 'switch.generated.ts');
    files[KINDS] +=
      `\nexport const enum ${kernel.kind} {\n${names.map((name) => `  ${pascalCase(name)},\n`).join('')}}\n`;
    files[output] = switchSource(kernel, models, types, output);
  }
  for (const file of sources) if (isGenerated(file) && !(file in files)) await rm(file);
  for (const [file, text] of Object.entries(files)) await writeFile(file, HEADER + text);
}
