import { BxdfKind, Layout } from '../../../../runtime/layout.generated.js';
import { grey, type Packer } from '../builder.js';
import { packDisney } from './disney.js';

export const packPrincipled: Packer<'principled'> = (builder, material) =>
  material.unlit
    ? builder.create(Layout.Material, BxdfKind.Invisible, {})
    : packDisney(builder, {
        ...material,
        type: 'disney',
        albedo: material.baseColor,
        specularTint: grey(0),
        sheen: material.sheenColor,
        sheenTint: grey(0),
        clearcoatGloss: grey(1),
        diffuse: 'lambert',
      });
