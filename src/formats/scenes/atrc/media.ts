import { color, numberIn, wholeIn } from '../../../domain/codec/leaves.js';
import { once } from '../../../domain/once.js';
import type { MediumInput } from '../../../domain/scene/medium.js';
import { ORIGIN } from '../conventions.js';
import type { Section } from '../section.js';
import { readTransform } from './transforms.js';
import { readFlag } from './values.js';
import { readVolume } from './volumes.js';

const maxScatterings = (medium: Section): number | undefined => medium.optional('max_scattering_count', wholeIn(0));

const MEDIA: Readonly<Record<string, (medium: Section) => MediumInput | undefined>> = {
  void: () => undefined,
  homogeneous: (medium) => ({
    absorption: medium.required('sigma_a', color, ORIGIN),
    scattering: medium.required('sigma_s', color, ORIGIN),
    g: medium.optional('g', numberIn({ above: -1, below: 1 })),
    maxScatterings: maxScatterings(medium),
  }),
  heterogeneous(medium) {
    if (readFlag(medium, 'white_for_indirect')) {
      medium.warn('white_for_indirect', 'is not supported; the medium keeps its albedo for indirect light too');
    }
    const toWorld = readTransform(medium);
    const g = readVolume(medium.child('g'), toWorld, { scalar: true });
    return {
      type: 'heterogeneous',
      scattering: 1,
      density: readVolume(medium.child('density'), toWorld, { scalar: true }),
      albedo: readVolume(medium.child('albedo'), toWorld),
      ...(typeof g === 'number' ? { g } : { gVolume: g }),
      maxScatterings: maxScatterings(medium),
    };
  },
};

/** Atrc writes a medium out at every use. This names each distinct one once. */
export class Media {
  readonly byName: Record<string, MediumInput> = {};
  private readonly names = new Map<string, string>();

  /** The medium's name; undefined for empty space. */
  read(section: Section): string | undefined {
    const medium = section.choose('type', MEDIA)?.(section);
    if (!medium) return undefined;
    const name = once(this.names, JSON.stringify(medium), () => `medium-${this.names.size + 1}`);
    this.byName[name] ??= section.trace(medium);
    return name;
  }
}
