import { isRecord, show } from '../../../domain/codec/codec.js';
import { real, wholeIn } from '../../../domain/codec/leaves.js';
import { column } from '../../../domain/matrix.js';
import type { MediumInput } from '../../../domain/scene/medium.js';
import { times, vector } from '../conventions.js';
import type { Section } from '../section.js';
import { type Library, nameIn, pivotIn } from './library.js';
import { byType, unsupported } from './values.js';

const PHASES: Readonly<Record<string, (entry: Section) => Pick<MediumInput, 'phase' | 'g'>>> = {
  isotropic: () => ({ phase: 'isotropic' }),
  rayleigh: () => ({ phase: 'rayleigh' }),
  henyey_greenstein: (entry) => ({ g: entry.optional('g', real) ?? 0 }),
};

function common(entry: Section) {
  const density = entry.optional('density', real) ?? 1;
  const transmittance = entry.raw('transmittance') ?? 'exponential';
  const law = isRecord(transmittance) ? transmittance.type : transmittance;
  if (law !== 'exponential') {
    entry.warn('transmittance', `the transmittance ${show(law)} is not supported; the exponential one stands in`);
  }
  return {
    absorption: times(entry.optional('sigma_a', vector) ?? 0, density),
    scattering: times(entry.optional('sigma_s', vector) ?? 0, density),
    maxScatterings: entry.optional('max_bounces', wholeIn(0)) ?? 1024,
    ...entry.within('phase_function', (phase) => byType(phase, PHASES)?.(phase)),
  };
}

const TYPES: Readonly<Record<string, (entry: Section, library: Library) => MediumInput>> = {
  homogeneous: common,
  exponential: (entry) => ({
    type: 'exponential',
    ...common(entry),
    origin: entry.optional('unit_point', vector),
    up: entry.optional('falloff_direction', vector),
    falloff: entry.optional('falloff_scale', real) ?? 1,
  }),
  atmosphere(entry, library) {
    const radius = entry.optional('radius', real) ?? 1;
    const [pivot, center] = [pivotIn(entry, 'pivot', library), entry.optional('center', vector)];
    const falloff = (entry.optional('falloff_scale', real) ?? 1) / radius;
    return { type: 'atmosphere', ...common(entry), center: pivot ? column(pivot, 3) : center, radius, falloff };
  },
  voxel: unsupported('OpenVDB grids cannot be read, so the medium is empty', {}),
};

export function readMedium(entry: Section, library: Library): MediumInput {
  return entry.trace({ ...byType(entry, TYPES)?.(entry, library) });
}

/** A slot that holds a medium, or the name of one. */
export function mediumIn(owner: Section, key: string, library: Library): MediumInput | string | undefined {
  if (typeof owner.raw(key) === 'string') return nameIn(owner, key, library.media, 'medium');
  return owner.within(key, (entry) => readMedium(entry, library));
}
