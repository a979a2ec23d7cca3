// The probabilities with which the kernel chooses among lights.
import { clamp } from '../../../domain/clamp.js';
import { total } from '../../../domain/total.js';
import type { Address, Heap } from '../../../runtime/heap.js';
import { Layout, LightTrait } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import { packTree } from './pack-tree.js';
import type { NumberedLight } from './packed-light.js';

/** Up to this many nearby lights are chosen by power alone. */
const FEW = 2;
/**
 * A distant light's power says little: walls may keep it out, and a wide floor inflates it. So where there are both
 * kinds, the distant ones' share of the samples is held between these, before the lights' weights.
 */
const DISTANT_SHARE = { min: 0.15, max: 0.7 };

const weighted = ({ power, weight }: NumberedLight): number => power * weight;

/** Each light's weighted power, with that of a distant one multiplied by `boost`. */
const boosted = (sources: readonly NumberedLight[], boost: number): number[] =>
  sources.map((source) => weighted(source) * (source.bounds ? 1 : boost));

function normalized(values: readonly number[]): number[] {
  const whole = total(values);
  return values.map((value) => value / whole);
}

function packTable(heap: Heap, ids: readonly number[], pmf: readonly number[]): Address {
  const sums = new Float64Array(pmf.length + 1);
  for (const [index, probability] of pmf.entries()) sums[index + 1] = sums[index] + probability;
  const table = { count: ids.length, ids: heap.copy(Int32Array.from(ids)), sums: heap.copy(sums) };
  return heap.create(Layout.LightTable, table);
}

function packEmissionTable(heap: Heap, sources: readonly NumberedLight[], boost: number): Address {
  const pmf = normalized(boosted(sources, boost));
  for (const [index, { address }] of sources.entries()) heap.write(Layout.Light, address, { emissionPmf: pmf[index] });
  return packTable(
    heap,
    sources.map(({ id }) => id),
    pmf,
  );
}

/** What the distant lights' powers are multiplied by, to bring their share within its limits. */
function distantBoost(sources: readonly NumberedLight[]): number {
  const distant = sources.filter(({ bounds }) => !bounds);
  const nearby = sources.filter(({ bounds }) => bounds);
  if (distant.length === 0 || nearby.length === 0) return 1;
  const [far, near] = [distant, nearby].map((list) => total(list.map(({ power }) => power)));
  const share = clamp(far / (far + near), DISTANT_SHARE.min, DISTANT_SHARE.max);
  return (share / (1 - share)) * (near / far);
}

function packDirectChoice(heap: Heap, sources: readonly NumberedLight[]): { direct: Address; tree: Address } {
  const distant = sources.filter(({ bounds }) => !bounds);
  const nearby = sources.filter(({ bounds }) => bounds);
  const boost = distantBoost(sources);
  const inTree = nearby.length > FEW ? nearby : [];
  const listed = inTree.length > 0 ? distant : [...distant, ...nearby];

  const ids = listed.map(({ id }) => id);
  const shares = boosted(listed, boost);
  if (inTree.length > 0) {
    ids.push(-1);
    shares.push(total(inTree.map(weighted)));
  }
  const pmf = normalized(shares);
  for (const [index, { address }] of listed.entries()) heap.write(Layout.Light, address, { directPmf: pmf[index] });
  for (const { address } of inTree) heap.write(Layout.Light, address, { directPmf: pmf[listed.length] });
  return { direct: packTable(heap, ids, pmf), tree: inTree.length > 0 ? packTree(heap, inTree) : 0 };
}

/** Writes each light's probabilities into its record, and returns the fields of `LightSet` that make the choices. */
export function packChoices(
  { heap, subjectRadius }: Packing,
  sources: readonly NumberedLight[],
): Record<'direct' | 'tree' | 'emission', Address> {
  const sampled = sources.filter((source) => weighted(source) > 0);
  // Camera paths meet a light that shadow rays leave alone, so light paths must find it too.
  const canBeMet = ({ address }: NumberedLight): boolean =>
    (heap.read(Layout.Light, address).traits & (LightTrait.PointLike | LightTrait.Parallel)) === 0;
  const unsampled = sources.filter((source) => source.weight === 0 && source.power > 0 && canBeMet(source));
  const emitting = [...sampled, ...unsampled.map((source) => ({ ...source, weight: 1 }))];
  // Around a small subject, the power that a sky sends into all of the scene would leave the other lights no paths.
  const boost = subjectRadius === undefined ? 1 : distantBoost(emitting);
  return { ...packDirectChoice(heap, sampled), emission: packEmissionTable(heap, emitting, boost) };
}
