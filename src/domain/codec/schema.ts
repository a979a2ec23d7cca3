import type { AnyCodec, Fields } from './codec.js';

export type JsonSchema = Readonly<Record<string, unknown>>;

/** A JSON Schema (draft 7) of what a codec reads. Rules that span fields are beyond it. */
export function schemaOf(root: AnyCodec): JsonSchema {
  const definitions: Record<string, JsonSchema> = {};

  function objectOf(fields: Fields, tag?: { readonly name: string; readonly required: boolean }): JsonSchema {
    const entries = Object.entries(fields);
    const properties = entries.map(([key, { codec, doc, fallback }]) => {
      const schema = describe(codec);
      // Draft 7 ignores whatever stands beside a reference.
      return [key, { ...('$ref' in schema ? { allOf: [schema] } : schema), description: doc, default: fallback }];
    });
    const required = entries.filter(([, { presence }]) => presence === 'required').map(([key]) => key);
    return {
      type: 'object',
      properties: { ...(tag && { type: { const: tag.name } }), ...Object.fromEntries(properties) },
      required: tag?.required ? ['type', ...required] : required,
      additionalProperties: false,
    };
  }

  function describe({ form, name, doc }: AnyCodec): JsonSchema {
    switch (form.kind) {
      case 'leaf':
        return form.schema;
      case 'list':
        return { type: 'array', items: describe(form.item) };
      case 'dictionary':
        return { type: 'object', additionalProperties: describe(form.item) };
      case 'record':
        return objectOf(form.fields);
      case 'either':
        return { anyOf: form.options.map(describe) };
      case 'variants':
        return {
          anyOf: Object.entries(form.variants).map(([type, variant]) => ({
            description: variant.doc,
            ...objectOf(fieldsOf(variant), { name: type, required: type !== form.fallback }),
          })),
        };
      case 'named':
        if (!(name in definitions)) {
          // Entered first, because it may contain itself.
          definitions[name] = {};
          definitions[name] = { description: doc, ...describe(form.resolve()) };
        }
        return { $ref: `#/definitions/${name}` };
    }
  }
  const schema = { $schema: 'http://json-schema.org/draft-07/schema#', description: root.doc, ...describe(root) };
  // The round trip drops what is undefined.
  return JSON.parse(JSON.stringify({ ...schema, definitions }));
}

function fieldsOf({ form }: AnyCodec): Fields {
  if (form.kind === 'named') return fieldsOf(form.resolve());
  return form.kind === 'record' ? form.fields : {};
}
