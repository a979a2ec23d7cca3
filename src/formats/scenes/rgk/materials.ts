import { list } from '../../../domain/codec/composites.js';
import { flag, fraction, oneOf, real, text } from '../../../domain/codec/leaves.js';
import { didYouMean } from '../../../domain/codec/nearest.js';
import type { Vec3 } from '../../../domain/matrix.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import type { MtlMaterial } from '../../meshes/mtl.js';
import { widthOf } from '../../meshes/mtl-material.js';
import type { Section } from '../section.js';
import { BRDFS, propertiesOf, readMix, sharedBrdf } from './brdfs.js';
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
  /** The BRDF with which each material from an MTL file was made. */
  private readonly imported = new Map<string, string>();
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

  /**
   * Adds a material of an MTL file, unless one has its name and it does not override that. Gives the name that shapes use for it,
   * which is another if it has been imported with another BRDF. The root's `brdf` does not count here, as in RGK: real
   * scenes still set it.
   */
  import(mtl: MtlMaterial, overrides: boolean, brdf = 'ltc_ggx'): string {
    const { name, maps, Kd, Ks, Ke, Ns = 0, Ni = 1 } = mtl;
    const key = (this.imported.get(name) ?? brdf) === brdf ? name : `${name} as ${brdf}`;
    if (this.has(key) && !overrides) return key;
    const [exponent, ior] = [Math.max(Ns, 0), Math.max(Ni, 1)];
    const material = sharedBrdf(brdf)({
      diffuse: () => (maps.Kd ? surfaceMap(maps.Kd.file) : (Kd ?? 0.6)),
      specular: () => (maps.Ks ? surfaceMap(maps.Ks.file) : Ks),
      exponent: () => exponent,
      roughness: () => widthOf(exponent),
      ior: () => ior,
    });
    this.table.set(key, this.finish(name, material, { emission: Ke, bumpMap: maps.bump?.file, ior }));
    this.imported.set(key, brdf);
    return key;
  }

  private declare(material: Section): void {
    material.ignore('no-russian');
    const name = material.required('name', text, '');
    if (name !== '' && this.has(name)) material.warn('name', `"${name}" is declared twice; the last one counts`);
    const mix = (): MaterialInput => readMix(material, (key, other) => this.refer(material, key, other));
    const read = material.has('brdf') ? material.choose('brdf', { ...BRDFS, mix }) : sharedBrdf(this.defaultBrdf);
    const properties = propertiesOf(material);
    const brdf = read?.(properties) ?? { type: 'black' };
    const finished = this.finish(name, brdf, {
      emission: readColor(material, 'emission'),
      bumpMap: material.optional('bump-map', text),
      ior: brdf.type === 'dielectric' ? 1 : properties.ior(),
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
      emission: emission?.some(Boolean) ? { radiance: emission, masked: material.opacity === undefined } : undefined,
      bump: bumpMap ? { height: surfaceMap(bumpMap), scale: this.bumpScale, slope: 'texel' } : undefined,
    };
  }
}
