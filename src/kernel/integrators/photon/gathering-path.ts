// The path from the camera that gathers photons. contract.ts says how it shares the light with them.
import { skyAt } from '../../lights/lights';
import { broadcast } from '../../math/vector';
import { borrow } from '../../memory/scratch';
import { BsdfSample, Lobe, TransportMode } from '../../records/bsdf';
import { Interaction } from '../../records/interaction';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { Arrival } from '../../records/walk';
import { world } from '../../records/world';
import { drawOne } from '../../sampling/sampler';
import { addEmission, addSky } from '../../transport/camera-path';
import { sampleScattering } from '../../transport/scattering';
import { PathState } from '../path/state';
import { isCompact } from './compact';
import { PhotonTracer, photonShare } from './contract';

/** Which light the current segment is to find. Each kind of segment adds the emission that it meets. */
export const enum SegmentGoal {
  AllLight,
  /** Photons have brought the rest. */
  EmissionOnly,
  /** All but the light that a specular lobe sends, which the caustic map has brought. */
  FinalGather,
}

@unmanaged
export class GatheringPath extends PathState {
  goal: SegmentGoal;
  /** The goal of a segment that leaves a surface in a direction whose light is the photons' share. */
  goalAfterPhotons: SegmentGoal;
  /** Whether photons in a medium bring their share of all light, and not only the sharp caustics. */
  gathersInMedia: bool;
  /** Whether a vertex so far has taken the sharp caustics from photons, and then scattered. */
  hasGathered: bool;
  /** The length of the path's rays that ended on surfaces. */
  distance: f32;

  /** Whether the current vertex is the last that may gather, so that its photons must bring all of the light. */
  isAtLastVertex(): bool {
    return this.segments >= changetype<PhotonTracer>(this.settings).cameraDepth;
  }

  scatter(vertex: Interaction, u: v128, bounce: BsdfSample): bool {
    if (!sampleScattering(vertex, TransportMode.Radiance, u, bounce) || !this.acceptBounce(vertex, bounce))
      return false;
    // The photons of subsurface scattering lie where the path comes out.
    if (bounce.lobe & Lobe.Subsurface) return true;
    if (bounce.lobe & Lobe.Specular) return this.goal !== SegmentGoal.FinalGather && !this.isAtLastVertex();
    const onSurface = vertex.kind === Arrival.AtSurface;
    let share: f32 = onSurface || this.gathersInMedia ? photonShare(bounce.pdf) : 0;
    if (this.isAtLastVertex()) share = 1;
    // The path leaves the indirect light to the photons as often as they had the share of it.
    if (share >= 1 || (share > 0 && drawOne(this.sampler) < share)) {
      this.goal = onSurface ? this.goalAfterPhotons : SegmentGoal.EmissionOnly;
    } else {
      this.goal = SegmentGoal.AllLight;
    }
    this.hasGathered = true;
    return true;
  }

  arrive(vertex: Interaction): bool {
    if (this.hasGathered && this.lastPdf === 0) this.addBroadEmission(vertex);
    else addEmission(this, vertex);
    const onSurface = vertex.kind === Arrival.AtSurface;
    if (onSurface) this.distance += vertex.distance;
    return this.goal !== SegmentGoal.EmissionOnly || (onSurface && vertex.part.crossable);
  }

  /** Through mirrors and glass, photons have already brought the light of compact sources, as sharp caustics. */
  private addBroadEmission(vertex: Interaction): void {
    if (vertex.kind === Arrival.AtSurface) {
      const light = vertex.light;
      if (light && !isCompact(light, vertex.position, vertex.wo)) addEmission(this, vertex);
    } else if (vertex.kind === Arrival.Escaped && this.segments >= this.minDepth) {
      for (let index = 0; index < world.lights.skyCount; index++) {
        if (!isCompact(skyAt(index), broadcast(0), vertex.wo)) addSky(this, skyAt(index));
      }
    }
  }
}

/** A path that leaves all it can to the photons on surfaces, and takes only sharp caustics from those in media. */
export function borrowGatheringPath(settings: PhotonTracer, sample: CameraSample, sampler: Sampler): GatheringPath {
  const path = borrow<GatheringPath>();
  path.begin(settings, sample, sampler);
  path.goal = SegmentGoal.AllLight;
  path.goalAfterPhotons = SegmentGoal.EmissionOnly;
  path.gathersInMedia = false;
  path.hasGathered = false;
  path.distance = 0;
  return path;
}
