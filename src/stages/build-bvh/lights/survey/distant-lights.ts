// Divides each distant light into its peaks, such as a sun, and the rest, which is sampled through portals.
import { add, dot, length, normalize, scale, subtract, type Vec3 } from '../../../../domain/matrix.js';
import { total } from '../../../../domain/total.js';
import type { Heap } from '../../../../runtime/heap.js';
import { Layout, LightKind, LightTrait } from '../../../../runtime/layout.generated.js';
import type { SkySample, Surveyor } from './surveyor.js';

/** As the kernel's `SkyPeak`. */
export interface Peak {
  readonly towards: Vec3;
  readonly irradiance: number;
  readonly spread: number;
}

/** A distant light that shadow rays are sent to. */
export interface ListedLight {
  readonly id: number;
  readonly kind: number;
  readonly isParallel: boolean;
  readonly directPmf: number;
}

export interface DistantLight extends ListedLight {
  readonly peaks: readonly Peak[];
  /** The radiance outside its peaks, integrated over all directions. */
  readonly widePower: number;
}

/** Where a light's own pdf is above this, in sr⁻¹, it is near that of a window from across a room. */
const PEAK_PDF = 3;
/** A peak takes in the samples within this distance of its brightest, which is about 17°. */
const PEAK_CHORD = 0.3;
const MAX_PEAKS = 3;
const SAMPLES = 128;

/** The distant lights that begin the world's table of choices, and whether any others follow. */
export function listedLights(heap: Heap, world: number): { listed: ListedLight[]; hasNearby: boolean } {
  const lights = heap.read(Layout.LightSet, heap.read(Layout.World, world).lights);
  const table = heap.read(Layout.LightTable, lights.direct);
  const addresses = heap.view(Uint32Array, lights.all, lights.count);
  const listed = [...heap.view(Int32Array, table.ids, table.count)].flatMap((id) => {
    if (id < 0) return [];
    const { kind, traits, directPmf } = heap.read(Layout.Light, addresses[id]);
    return traits & LightTrait.Distant ? { id, kind, directPmf, isParallel: (traits & LightTrait.Parallel) !== 0 } : [];
  });
  return { listed, hasNearby: listed.length < table.count };
}

const powerOf = (samples: readonly SkySample[]): number =>
  total(samples.map(({ radiance, pdf }) => radiance / pdf)) / SAMPLES;

function peakOf(samples: readonly SkySample[]): Peak {
  const weighted = samples.map(({ direction, radiance, pdf }) => scale(direction, radiance / pdf));
  const towards = normalize(weighted.reduce(add));
  // A halo around a sun would widen the cone, and with it the places that seem to be in sunlight.
  const chords = samples.map(({ direction }) => length(subtract(direction, towards))).sort((a, b) => a - b);
  return { towards, irradiance: powerOf(samples), spread: 1.2 * chords[Math.floor(0.8 * chords.length)] };
}

export function describeDistant(surveyor: Surveyor, light: ListedLight): DistantLight {
  const samples = Array.from({ length: SAMPLES }, (_, index) =>
    surveyor.sampleSky(light.id, (0.5 + index * 0.618033989) % 1, (index + 0.5) / SAMPLES),
  ).filter((sample): sample is SkySample => sample !== undefined && sample.radiance > 0);
  const isPeak = ({ pdf }: SkySample): boolean => light.isParallel || pdf > PEAK_PDF;
  const peaks: Peak[] = [];
  let rest = samples.filter(isPeak).sort((a, b) => b.pdf - a.pdf);
  while (rest.length > 0 && peaks.length < MAX_PEAKS) {
    const [{ direction: brightest }] = rest;
    const isNear = ({ direction }: SkySample): boolean => dot(direction, brightest) > 1 - (PEAK_CHORD * PEAK_CHORD) / 2;
    peaks.push(peakOf(rest.filter(isNear)));
    rest = rest.filter((sample) => !isNear(sample));
  }
  // Beside a sun, a map's own samples may all miss the rest of it.
  const isMap = light.kind === LightKind.Environment || light.kind === LightKind.Daylight;
  const even = isMap
    ? Array.from({ length: SAMPLES }, () => wideRadiance(surveyor, light, surveyor.anyDirection()))
    : [];
  const widePower = isMap ? (4 * Math.PI * total(even)) / SAMPLES : powerOf(samples.filter((each) => !isPeak(each)));
  return { ...light, peaks, widePower };
}

/** A light's radiance in a direction, unless that is in a peak. */
export function wideRadiance(surveyor: Surveyor, { id }: ListedLight, direction: Vec3): number {
  const { radiance, pdf } = surveyor.skyTowards(id, direction);
  return pdf > PEAK_PDF ? 0 : radiance;
}
