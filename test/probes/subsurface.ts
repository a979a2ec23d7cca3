import { enteringShare } from '../../src/kernel/materials/bodies';
import { shade } from '../../src/kernel/materials/bsdf';
import { passThroughBody } from '../../src/kernel/materials/subsurface';
import { Spectrum, Vec3 } from '../../src/kernel/math/vector';
import { copyRecord } from '../../src/kernel/memory/arrays';
import { borrow, mark, release } from '../../src/kernel/memory/scratch';
import { Bsdf, TransportMode } from '../../src/kernel/records/bsdf';
import { Interaction } from '../../src/kernel/records/interaction';
import { Sampler, SamplerKind } from '../../src/kernel/records/sampler';
import { Surface } from '../../src/kernel/records/surface';
import { startSampleOf } from '../../src/kernel/sampling/sampler';

/** The argument and the results of the probes below. */
@unmanaged
class BodyQuery {
  wo: Vec3;
  weight: Spectrum;
  exitPosition: Vec3;
  exitNormal: Vec3;
}

export function probeEnteringShare(bsdf: Bsdf, body: i32, query: BodyQuery): void {
  query.weight = enteringShare(bsdf, body, query.wo);
}

/** Takes step number `index` below a surface whose material is one model. */
export function probeSubsurface(surface: Surface, index: u32, query: BodyQuery): void {
  const start = mark();
  const vertex = borrow<Interaction>();
  const sampler = borrow<Sampler>();
  copyRecord<Surface>(vertex, surface);
  vertex.wo = query.wo;
  vertex.bsdf = shade(surface);
  sampler.kind = SamplerKind.Independent;
  startSampleOf(sampler, 1, index);
  query.weight = passThroughBody(vertex, 0, TransportMode.Radiance, sampler, vertex);
  query.exitPosition = vertex.position;
  query.exitNormal = vertex.wo;
  release(start);
}
