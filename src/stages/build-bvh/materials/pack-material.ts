import type { Material, MaterialRef } from '../../../domain/scene/material.js';
import { lookUp, type PackedMaterial, type Packing } from '../../../runtime/packing.js';
import { type BuiltMaterial, grey, MaterialBuilder, type Packer } from './builder.js';
import { packCommon } from './common.js';
import { MODELS } from './models.generated.js';

const DEFAULT_MATERIAL: Material = { type: 'lambert', albedo: grey(0.8), twoSided: true, cullBackFaces: false };

function build(packing: Packing, ref: MaterialRef): BuiltMaterial {
  const material = typeof ref === 'string' ? lookUp(packing, 'materials', ref) : ref;
  return packing.once(material, () => {
    const builder = new MaterialBuilder(packing, (inner) => build(packing, inner));
    const address = (MODELS[material.type] as Packer<Material['type']>)(builder, material);
    packCommon(builder, material, address);
    return builder.finish(address);
  });
}

/** A kernel `Material`; a light grey Lambertian one if there is no `ref`. The same material is packed only once. */
export function packMaterial(packing: Packing, ref: MaterialRef | undefined): PackedMaterial {
  return build(packing, ref ?? DEFAULT_MATERIAL);
}
