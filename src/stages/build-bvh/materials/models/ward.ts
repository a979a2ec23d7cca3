import { BxdfKind, Layout, WardForm } from '../../../../runtime/layout.generated.js';
import type { Packer } from '../builder.js';

const FORMS = { balanced: WardForm.Balanced, original: WardForm.Original, duer: WardForm.Duer };

export const packWard: Packer<'ward'> = (builder, material) => {
  builder.oriented ||= material.roughnessV !== undefined;
  return builder.create(Layout.WardMaterial, BxdfKind.Ward, {
    form: FORMS[material.form],
    roughness: builder.data(material.roughness),
    roughnessV: builder.data(material.roughnessV ?? material.roughness),
    albedo: builder.color(material.albedo),
    specular: builder.color(material.specular),
  });
};
