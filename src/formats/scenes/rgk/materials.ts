import { list } from '../../../domain/codec/composites.js';
import { flag, fraction, oneOf, positive, real, text } from '../../../domain/codec/leaves.js';
import { didYouMean } from '../../../domain/codec/nearest.js';
import type { Vec3 } from '../../../domain/matrix.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import type { MtlMaterial } from '../../meshes/mtl.js';
import type { Section } from '../section.js';
import { alphaOf, BRDFS, lobes } from './brdfs.js';
import { readColor, surfaceMap } from './values.js';

/** What a material has besides its BRDF. */
interface Finish {
  readonly emission?: Vec3;
  readonly bumpMap?: string;
  readonly ior: number;
  readonly translucency?: number;
}

export const brdfName = oneOf(...Object.keys(BRDFS));

const CLEAR: readonly MaterialInput['type'][] = ['dielectric', 'invisible'];

/** The scene's one table of materials, filled from its `materials` and from MTL files. */
export class Materials {
  private readonly table = new Map<string, MaterialInput>();
  private readonly bumpScale: number;
  private readonly forceFresnel: boolean;
  private readonly thinGlass: readonly string[];
  private readonly defaultBrdf: string;

  constructor(root: Section) {
    this.bumpScale = root.optional('bumpscale', real) ?? 1;
    this.forceFresnel = root.optional('force-fresnell', flag) ?? false;
    this.thinGlass = root.optional('thinglass', list(text)) ?? [];
    this.defaultBrdf = root.optional('brdf', brdfName) ?? 'ltc_ggx';
    for (const material of root.children('materials')) this.declare(material);
  }

  get byName(): Readonly<Record<string, MaterialInput>> {
    return Object.fromEntries(this.table);
  }

  has(name: string): boolean {
    return this.table.has(name);
  }

  /** Gives `name` back, and notes a fault at `key` of `user` if no material has it yet. */
  refer(user: Section, key: string, name: string): string {
    if (typeof user.raw(key) === 'string' && !this.has(name)) {
      user.fail(key, `no material "${name}" is declared before this${didYouMean(name, [...this.table.keys()])}`);
    }
    return name;
  }

  /** Whatever `brdf` the scene names, RGK makes each MTL material a Lambertian lobe plus a GGX one. */
  import({ name, maps, Kd, Ks, Ke, Ns = 0, Ni = 1 }: MtlMaterial): void {
    const albedo = maps.Kd ? surfaceMap(maps.Kd.file) : (Kd ?? 0.6);
    const specular = maps.Ks ? surfaceMap(maps.Ks.file) : (Ks ?? 0);
    const brdf = lobes(albedo, specular, alphaOf(Math.max(Ns, 0)), 'ggx');
    this.table.set(name, this.finish(name, brdf, { emission: Ke, bumpMap: maps.bump?.file, ior: Math.max(Ni, 1) }));
  }

  private declare(material: Section): void {
    material.ignore('no-russian');
    const name = material.required('name', text, '');
    if (name !== '' && this.has(name)) material.warn('name', `"${name}" is declared twice; the last one counts`);
    // Only the older material system let `brdf` be left out, and there every BRDF had a diffuse lobe.
    const read = material.has('brdf')
      ? material.choose('brdf', BRDFS)
      : BRDFS[this.defaultBrdf.replace(/^ltc_[a-z]+$/, '$&_diffuse')];
    const brdf = read?.(material, (key, other) => this.refer(material, key, other)) ?? { type: 'black' };
    const finished = this.finish(name, brdf, {
      emission: readColor(material, 'emission'),
      bumpMap: material.optional('bump-map', text),
      ior: (brdf.type === 'dielectric' ? undefined : material.optional('ior', positive)) ?? 1,
      translucency: material.optional('translucency', fraction),
    });
    this.table.set(name, material.trace(finished));
  }

  private finish(name: string, brdf: MaterialInput, { emission, bumpMap, ior, translucency }: Finish): MaterialInput {
    if (this.thinGlass.some((part) => name.includes(part))) return { type: 'invisible' };
    let material: MaterialInput = { ...brdf, twoSided: brdf.type === 'mix' };
    if (this.forceFresnel && ior !== 1 && !CLEAR.includes(brdf.type)) material = { type: 'coat', base: material, ior };
    if (translucency && ior === 1) material = { ...material, opacity: 1 - translucency };
    else if (translucency) {
      material = { type: 'mix', first: material, second: { type: 'dielectric', ior }, ratio: translucency };
    }
    return {
      ...material,
      emission: emission?.some(Boolean) ? { radiance: emission } : undefined,
      bump: bumpMap ? { height: surfaceMap(bumpMap), scale: this.bumpScale, slope: 'texel' } : undefined,
    };
  }
}
