// The models of a family (BSDFs, lights, shapes, textures, integrators) are the variants of its codec. The build
// generates the family's switches from that table, and the shared tests run every entry's example.
import type { AnyCodec, Written } from '../codec/codec.js';

/** A table entry: the codec of a model's options, with an `example` of them and any traits of the family's own. */
export function entry<C extends AnyCodec, T extends { readonly example: Written<C> }>(options: C, traits: T): C & T {
  return Object.assign(options, traits);
}

/** The entries of the table in `codec`, by the model's name. */
export function entriesOf({ form }: AnyCodec): Readonly<Record<string, AnyCodec>> {
  if (form.kind === 'named') return entriesOf(form.resolve());
  if (form.kind === 'either') return Object.assign({}, ...form.options.map(entriesOf));
  return form.kind === 'variants' ? form.variants : {};
}
