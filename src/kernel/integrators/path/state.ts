// The path tracer's settings and rules, which guided paths and the camera paths of photon mapping follow too.

import { BsdfSample, Lobe } from '../../records/bsdf';
import { Transport } from '../../records/integrator';
import { Interaction } from '../../records/interaction';
import { Passage, passageOf, UNSCATTERED } from '../../records/path-tag';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { Arrival } from '../../records/walk';
import { world } from '../../records/world';
import { draw } from '../../sampling/sampler';
import { addDirectLight } from '../../transport/camera-path';
import { isConnectable } from '../../transport/scattering';
import { addSpecularConnections } from './specular/connect';
import { ConnectingPath } from './specular/connecting-path';
import { SeedNode } from './specular/seed-tree';

@unmanaged
export class PathTracer extends Transport {
  specularDepth: i32;
  lightSampling: bool;
  /** Keep only the paths whose first bounce, if any, is specular: those that light tracing cannot make. */
  specularFirst: bool;
  /** Whether it makes specular connections. Integrators that borrow the path tracer have their own ways to caustics. */
  connects: bool;
  seedTree: SeedNode | null;
}

@unmanaged
export class PathState extends ConnectingPath {
  settings: PathTracer;
  /** Whether light has been sampled along the last ray in a medium, at its point of collision too. */
  sampledAlongRay: bool;

  begin(settings: PathTracer, sample: CameraSample, sampler: Sampler): void {
    this.startAt(sample, sampler);
    this.limitBy(settings);
    this.maxDepth = settings.maxDepth;
    this.maxSegments += settings.specularDepth;
    this.settings = settings;
    this.sampledAlongRay = false;
    this.startConnecting(world.glassBoundsCount > 0 && settings.connects, settings.seedTree);
  }

  /** Whether the path ends at its current vertex unless it takes a specular bounce. */
  mustBeSpecular(): bool {
    return this.settings.specularFirst && this.tag === UNSCATTERED;
  }

  /** Whether a vertex at the end of the current segment is to sample the lights. */
  samplesLights(): bool {
    return this.settings.lightSampling && this.segments < this.maxDepth && !this.mustBeSpecular();
  }

  /** Whether the path's current vertex has yet to cast a shadow ray. */
  needsDirectLight(vertex: Interaction): bool {
    return this.samplesLights() && isConnectable(vertex) && !(vertex.kind === Arrival.InMedium && this.sampledAlongRay);
  }

  /** Call it once at each vertex, before any bounce. */
  connectThroughGlass(vertex: Interaction): void {
    if (world.glassBoundsCount > 0 && this.connects && this.samplesLights() && isConnectable(vertex))
      addSpecularConnections(this, vertex);
  }

  /** Next-event estimation at the path's current vertex. */
  sampleLights(vertex: Interaction): void {
    if (this.needsDirectLight(vertex)) addDirectLight(this, vertex, this.throughput, draw(this.sampler));
    this.connectThroughGlass(vertex);
  }

  /** Records a bounce, unless the settings do not let the path take it. */
  acceptBounce(vertex: Interaction, bounce: BsdfSample): bool {
    const settings = this.settings;
    // Light that enters a body through a smooth boundary is diffused there.
    const specular = (bounce.lobe & (Lobe.Specular | Lobe.Subsurface)) === Lobe.Specular;
    if (this.mustBeSpecular() && !specular) return false;
    if (specular && this.maxDepth < this.maxSegments) this.maxDepth++;
    else if (this.segments >= this.maxDepth) return false;
    this.recordBounce(vertex, bounce);
    if (world.glassBoundsCount > 0 && this.connects) this.extendChain(vertex, bounce);
    if (!settings.lightSampling) this.lastPdf = 0;
    return passageOf(this.tag) !== Passage.Caught;
  }
}
