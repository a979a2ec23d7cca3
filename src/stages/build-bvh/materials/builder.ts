import type { Vec3 } from '../../../domain/matrix.js';
import type { Material, MaterialRef } from '../../../domain/scene/material.js';
import type { Texture } from '../../../domain/scene/texture.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { PackedMaterial, Packing } from '../../../runtime/packing.js';
import type { RecordLayout, RecordValues } from '../../../runtime/record.js';
import { isConstant, packTexture } from '../textures/pack-texture.js';

export type MaterialOf<T extends Material['type']> = Extract<Material, { type: T }>;

/** Makes the kernel's record of one type of material. */
export type Packer<T extends Material['type']> = (builder: MaterialBuilder, material: MaterialOf<T>) => Address;

/** With what the materials around it must know. */
export interface BuiltMaterial extends PackedMaterial {
  /** As in the kernel's `Material`. */
  readonly oriented: boolean;
  readonly parts: number;
  /** Whether it can be looked up once for all points. */
  readonly uniform: boolean;
}

export const isAlways = (texture: Texture, value: number): boolean =>
  isConstant(texture) && texture.every((channel) => channel === value);

/** Whether the microfacet width `alpha` is small enough for caustics that paths from the camera seldom find. */
export const isPolished = (alpha: Texture): boolean => isConstant(alpha) && Math.max(...alpha) < 0.1;

/** For a perceptual roughness. The kernel takes an α below 0.0005, the square of about 0.022, as smooth. */
export const mayBeSmooth = (roughness: Texture): boolean => !isConstant(roughness) || Math.min(...roughness) < 0.03;

/** Whether a blend of metal, glass and a diffuse base, with a perceptual roughness, makes such caustics. */
export function isPolishedGlassOrMetal(blend: MaterialOf<'disney' | 'principled'>): boolean {
  const { roughness, metallic, transmission, thin } = blend;
  const isGlassOrMetal = isAlways(metallic, 1) || (!thin && !isAlways(transmission, 0));
  return isGlassOrMetal && isConstant(roughness) && isPolished(grey(roughness[0] ** 2));
}

export const grey = (value: number): Vec3 => [value, value, value];

/** Makes one of the kernel's materials, noting what its parameters and parts ask of the renderer. */
export class MaterialBuilder {
  crossable = false;
  textured = false;
  focuses = false;
  oriented = false;
  uniform = true;
  parts = 1;
  /** Whether its packer has given the bump and normal maps to one of its parts. */
  partTakesTilt = false;

  constructor(
    readonly packing: Packing,
    /** Packs a material that this one holds. */
    private readonly packInner: (ref: MaterialRef) => BuiltMaterial,
  ) {}

  /** A parameter that is a colour; 0 if it is left out. */
  color(texture: Texture | undefined): Address {
    return this.parameter(texture, 'color');
  }

  /** Any other parameter. */
  data(texture: Texture | undefined): Address {
    return this.parameter(texture, 'data');
  }

  /** Packs a part, whose needs become this material's too. */
  part(ref: MaterialRef): BuiltMaterial {
    const part = this.packInner(ref);
    this.crossable ||= part.crossable;
    this.textured ||= part.textured;
    this.focuses ||= part.focuses;
    this.oriented ||= part.oriented;
    this.uniform &&= part.uniform;
    this.parts += part.parts;
    return part;
  }

  /** The material's record. It is to be made last, when the fields of this builder are set. */
  create<L extends RecordLayout>(layout: L, kind: number, values: RecordValues<L>): Address {
    const { heap } = this.packing;
    const address = heap.create(layout, values);
    heap.write(Layout.Material, address, {
      kind,
      parts: this.parts,
      crossable: this.crossable,
      oriented: this.oriented,
    });
    if (this.uniform) {
      const bytes = heap.kernel.bakedBytes(address);
      heap.kernel.bakeMaterial(address, heap.allocate(bytes), bytes);
    }
    return address;
  }

  finish(address: Address): BuiltMaterial {
    const { crossable, focuses, oriented, uniform, parts } = this;
    return { address, crossable, focuses, textured: this.textured || oriented, oriented, uniform, parts };
  }

  private parameter(texture: Texture | undefined, role: 'color' | 'data'): Address {
    if (texture === undefined) return 0;
    if (!isConstant(texture)) {
      this.textured = true;
      this.uniform = false;
    }
    return packTexture(this.packing, texture, role);
  }
}
