import { InputError } from '../../../domain/errors.js';
import type { Material, MaterialRef } from '../../../domain/scene/material.js';
import type { Address } from '../../../runtime/heap.js';
import type { PackedMaterial, Packing } from '../../../runtime/packing.js';
import { type BuiltMaterial, grey, MaterialBuilder, type MaterialOf } from './builder.js';
import { packFilter, packTilt } from './common.js';
import { packBlack } from './models/black.js';
import { packBlinnPhong } from './models/blinn-phong.js';
import { packCoat } from './models/coat.js';
import { packConductor } from './models/conductor.js';
import { packCookTorrance } from './models/cook-torrance.js';
import { packDielectric } from './models/dielectric.js';
import { packDisney } from './models/disney.js';
import { packGlossy } from './models/glossy.js';
import { packInvisible } from './models/invisible.js';
import { packLambert } from './models/lambert.js';
import { packMirror } from './models/mirror.js';
import { packMix } from './models/mix.js';
import { packOrenNayar } from './models/oren-nayar.js';
import { packPhong } from './models/phong.js';
import { packPlastic } from './models/plastic.js';
import { packThinGlass } from './models/thin-glass.js';
import { packTranslucent } from './models/translucent.js';
import { packTwoFaced } from './models/two-faced.js';
import { packWard } from './models/ward.js';

type Packer<M> = (builder: MaterialBuilder, material: M) => Address;

export const MATERIAL_PACKERS: { readonly [T in Material['type']]: Packer<MaterialOf<T>> } = {
  lambert: packLambert,
  'oren-nayar': packOrenNayar,
  black: packBlack,
  invisible: packInvisible,
  mirror: packMirror,
  conductor: packConductor,
  dielectric: packDielectric,
  'thin-glass': packThinGlass,
  plastic: packPlastic,
  glossy: packGlossy,
  'cook-torrance': packCookTorrance,
  phong: packPhong,
  ward: packWard,
  'blinn-phong': packBlinnPhong,
  translucent: packTranslucent,
  disney: packDisney,
  coat: packCoat,
  mix: packMix,
  'two-faced': packTwoFaced,
};

const DEFAULT_MATERIAL: Material = { type: 'lambert', albedo: grey(0.8), twoSided: true };

function resolve({ loaded }: Packing, ref: MaterialRef): Material {
  if (typeof ref !== 'string') return ref;
  const { materials } = loaded.scene;
  if (!Object.hasOwn(materials, ref)) throw new InputError({ message: `there is no material named "${ref}"` });
  return materials[ref];
}

function build(packing: Packing, ref: MaterialRef): BuiltMaterial {
  const material = resolve(packing, ref);
  return packing.once(material, () => {
    const builder = new MaterialBuilder(packing, (inner) => build(packing, inner));
    const model = (MATERIAL_PACKERS[material.type] as Packer<Material>)(builder, material);
    builder.emission = material.emission ?? builder.emission;
    return builder.finish(packTilt(builder, material, packFilter(builder, material, model)));
  });
}

/** A kernel `Material`; a light grey Lambertian one if there is no `ref`. The same material is packed only once. */
export function packMaterial(packing: Packing, ref: MaterialRef | undefined): PackedMaterial {
  return build(packing, ref ?? DEFAULT_MATERIAL);
}
