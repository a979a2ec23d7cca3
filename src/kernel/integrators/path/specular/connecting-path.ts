import { square } from '../../../math/scalar';
import { Vec3 } from '../../../math/vector';
import { BsdfSample, Lobe } from '../../../records/bsdf';
import { Interaction } from '../../../records/interaction';
import { CameraPath } from '../../../transport/camera-path';
import { MAX_BOUNCES, TURN_COUNT, turnOf, withTurn } from './chain';
import { SeedNode } from './seed-tree';

/** A path that makes specular connections, and remembers what it takes to weigh its own bounces against them. */
@unmanaged
export class ConnectingPath extends CameraPath {
  // The last vertex at which it did not bounce specularly, as a `Receiver`.
  receiverPosition: Vec3;
  receiverNormal: Vec3;
  /** The direction in which it left that vertex. */
  heading: Vec3;
  /** Those of its bounces since then, as in `SpecularChain`. */
  turns: u64;
  bounces: i32;
  headingPdf: f32;
  receiverError: f32;
  /** Its `connectingProbability`; 0 if no connection from there can make the path. */
  receiverProbability: f32;
  receiverSegments: i32;
  /** With which the current vertex has looked for connections. */
  connectingProbability: f32;
  /** As `etaScale`, which a guided path changes for its roulette. */
  squaredEta: f32;
  /** An estimate of how much more variance its light would have if bounces had to find what its connections did. */
  savedVariance: f32;
  seedTree: SeedNode | null;
  connects: bool;

  startConnecting(connects: bool, seedTree: SeedNode | null): void {
    this.connects = connects;
    this.bounces = 0;
    if (!connects) return;
    this.seedTree = seedTree;
    this.receiverProbability = 0;
    this.connectingProbability = 0;
    this.squaredEta = 1;
    this.savedVariance = 0;
  }

  extendChain(vertex: Interaction, bounce: BsdfSample): void {
    if ((bounce.lobe & (Lobe.Specular | Lobe.Subsurface)) === 0) this.startChain(vertex, bounce);
    else if (this.receiverProbability > 0 && this.isChainLink(vertex, bounce))
      this.turns = withTurn(this.turns, this.bounces++, turnOf(bounce));
    else {
      this.receiverProbability = 0;
      this.bounces = 0;
    }
    this.connectingProbability = 0;
    if ((bounce.lobe & Lobe.Subsurface) === 0) this.squaredEta *= square(bounce.eta);
  }

  private isChainLink(vertex: Interaction, bounce: BsdfSample): bool {
    const isGlass = vertex.part.isSmoothGlass && (bounce.lobe & Lobe.Subsurface) === 0;
    return isGlass && this.bounces < MAX_BOUNCES && turnOf(bounce) < TURN_COUNT;
  }

  private startChain(vertex: Interaction, bounce: BsdfSample): void {
    this.receiverPosition = vertex.position;
    this.receiverNormal = vertex.normal;
    this.receiverError = vertex.error;
    this.receiverProbability = this.connectingProbability;
    this.receiverSegments = this.segments;
    this.heading = bounce.wi;
    this.headingPdf = bounce.pdf;
    this.turns = 0;
    this.bounces = 0;
  }
}
