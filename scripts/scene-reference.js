// Writes the scene reference and the JSON Schema from the codecs. Run it after `npm run build`.
import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { scene } from '../dist/domain/scene/scene.js';
import { sceneSchema } from '../dist/domain/scene/schema.js';
import { writeJson } from '../dist/formats/scenes/write-json.js';

const INTRODUCTION = `# Scene reference

This page lists every field of the native scene format. [Scene files](scenes.md) introduces the format with an example.
A field that shows no default is optional, and a name such as \`stop.spp\` is the field \`spp\` inside \`stop\`.

\`node scripts/scene-reference.js\` writes this page and [scene.schema.json](scene.schema.json) from \`src/domain/scene\`.`;

const ALL = 'All types';

/** Without its article, and without a bound that only keeps it inside 32 bits. */
const plain = ({ name }) =>
  name
    .replace(/^an? /, '')
    .replaceAll(' and at most 2147483647', '')
    .replace(/at least (\S+) and at most/g, 'from $1 to');
const grouped = (value) => (value.includes('; or ') ? `(${value})` : value);
const capitalized = (word) => word[0].toUpperCase() + word.slice(1);
const cell = (text) => text.replaceAll('|', '\\|');
const link = (name) => `[${name}](#${name})`;

/** The codecs that read a value in this one's place, or that read its entries. */
function partsOf({ form }) {
  if (form.kind === 'either') return form.options;
  return form.kind === 'list' || form.kind === 'dictionary' ? [form.item] : [];
}

/** The records or variants that a codec holds, as far as no name stands between. */
function tablesIn(codec) {
  return ['record', 'variants'].includes(codec.form.kind) ? [codec] : [...new Set(partsOf(codec).flatMap(tablesIn))];
}

class Reference {
  /** The named codecs met so far; each gets a section. */
  named = new Map();

  valueOf(codec) {
    const { form } = codec;
    if (form.kind === 'named') {
      this.named.set(codec.name, codec);
      return link(codec.name);
    }
    if (form.kind === 'list') return `list of ${grouped(this.valueOf(form.item))}`;
    if (form.kind === 'dictionary') return `map from names to ${grouped(this.valueOf(form.item))}`;
    if (form.schema?.enum) return form.schema.enum.map((choice) => `\`${choice}\``).join(', ');
    if (form.kind !== 'either') return plain(codec);
    const options = form.options.map((option) => this.valueOf(option));
    const links = options.filter((option) => option.includes('](#'));
    if (links.length === 0) return plain(codec);
    return [...new Set(options.map((option) => (option === 'string' ? 'name' : option)))].join('; or ');
  }

  rows(fields, prefix = '') {
    return fields.flatMap(([key, { codec, presence, fallback, doc }]) => {
      const shown = typeof fallback === 'number' ? Number(fallback.toPrecision(4)) : fallback;
      const usual = { required: 'required', optional: '', defaulted: `\`${JSON.stringify(shown)}\`` }[presence];
      const row = `| \`${prefix}${key}\` | ${cell(this.valueOf(codec))} | ${usual} | ${cell(doc)} |`;
      const path = `${prefix}${key}${codec.form.kind === 'list' ? '[]' : ''}.`;
      return [row, ...tablesIn(codec).flatMap(({ form }) => this.rows(Object.entries(form.fields ?? {}), path))];
    });
  }

  table(fields) {
    if (fields.length === 0) return '';
    return ['| field | value | default | meaning |', '| --- | --- | --- | --- |', ...this.rows(fields)].join('\n');
  }

  /** Fields that all types share, or that three or more share with another field, are listed once. */
  variants({ variants, fallback }) {
    const types = Object.entries(variants).map(([type, codec]) => ({ type, codec, fields: codec.form.fields }));
    const groups = new Map();
    for (const [field, key] of new Map(types.flatMap(({ fields }) => Object.entries(fields).map((f) => f.reverse())))) {
      const owners = types.filter(({ fields }) => fields[key] === field).map(({ type }) => `\`${type}\``);
      const label = owners.length === types.length ? ALL : owners.join(', ');
      if (owners.length >= 3) groups.set(label, [...(groups.get(label) ?? []), [key, field]]);
    }
    const listed = [...groups].filter(([label, fields]) => label === ALL || fields.length > 1);
    const shared = listed.flatMap(([, fields]) => fields);
    return [
      `\`type\` is ${fallback ? `by default \`${fallback}\`` : 'required'}.`,
      ...listed.flatMap(([label, fields]) => [`${label} have these fields:`, this.table(fields)]),
      ...types.flatMap(({ type, codec, fields }) => [
        `### \`${type}\``,
        codec.doc,
        this.table(Object.entries(fields).filter(([key, field]) => !shared.some(([k, f]) => k === key && f === field))),
      ]),
    ];
  }

  section(name, doc, codec) {
    const bodies = tablesIn(codec).flatMap((each) =>
      each.form.kind === 'variants'
        ? this.variants(each.form)
        : [each === codec ? '' : each.doc, this.table(Object.entries(each.form.fields))],
    );
    return [`## ${capitalized(name)}`, doc, ...bodies];
  }

  page() {
    const blocks = this.section('scene', scene.doc, scene);
    // The map grows while it is walked.
    for (const [name, codec] of this.named) blocks.push(...this.section(name, codec.doc, codec.form.resolve()));
    const contents = ['scene', ...this.named.keys()].map(link).join(' · ');
    return `${[INTRODUCTION, contents, ...blocks].filter(Boolean).join('\n\n')}\n`;
  }
}

/** The generated files, by their paths in the repository. */
export function generated() {
  return { 'docs/scene-reference.md': new Reference().page(), 'docs/scene.schema.json': writeJson(sceneSchema()) };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of Object.entries(generated())) await writeFile(new URL(`../${path}`, import.meta.url), text);
}
