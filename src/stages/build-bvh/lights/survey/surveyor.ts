// The rays of a survey. Its random numbers are its own and it uses IEEE arithmetic alone, so what it finds depends on
// nothing but the world and the camera.
import { add, normalize, subtract, type Vec3 } from '../../../../domain/matrix.js';
import type { Address, Heap } from '../../../../runtime/heap.js';
import { Layout } from '../../../../runtime/layout.generated.js';
import { indicesOf } from '../../../../runtime/record.js';

export interface Ray {
  readonly origin: Vec3;
  readonly direction: Vec3;
}

/** A point just off a surface, with the normal on that side. */
export interface Spot {
  readonly point: Vec3;
  readonly normal: Vec3;
}

export interface Hit extends Spot {
  readonly distance: number;
  /** The mean of the channels; 0 unless it was asked for. */
  readonly albedo: number;
}

/** Radiance is the mean of the channels. */
export interface SkySample {
  readonly direction: Vec3;
  readonly radiance: number;
  readonly pdf: number;
}

const AT = indicesOf(Layout.SurveyAnswer, Float32Array);

export const rayTo = (origin: Vec3, target: Vec3): Ray => ({ origin, direction: normalize(subtract(target, origin)) });

export class Surveyor {
  private readonly kernel: Heap['kernel'];
  private readonly address: Address;
  private readonly answer: Float32Array;
  private state = 1;

  constructor(heap: Heap, view: Address) {
    this.kernel = heap.kernel;
    this.address = heap.create(Layout.SurveyAnswer, {});
    this.answer = heap.view(Float32Array, this.address, AT.stride);
    this.kernel.surveyView(view);
  }

  /** Uniform in [0, 1): a counter through the finaliser of MurmurHash3. */
  random(): number {
    let word = Math.imul(this.state++, 0x9e3779b9);
    word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
    word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
    return (word >>> 8) / 2 ** 24;
  }

  pick<T>(list: readonly T[]): T {
    return list[Math.floor(this.random() * list.length)];
  }

  /** Uniform over the sphere (Marsaglia 1972). */
  anyDirection(): Vec3 {
    for (;;) {
      const x = 2 * this.random() - 1;
      const y = 2 * this.random() - 1;
      const square = x * x + y * y;
      if (square < 1) return [2 * x * Math.sqrt(1 - square), 2 * y * Math.sqrt(1 - square), 1 - 2 * square];
    }
  }

  /** A diffuse bounce. */
  bounce({ point, normal }: Spot): Ray {
    return { origin: point, direction: normalize(add(normal, this.anyDirection())) };
  }

  /** The first wall along a ray. What passes light straight through is no wall. */
  trace({ origin, direction }: Ray, { isFromCamera = false, findsAlbedo = false } = {}): Hit | undefined {
    const { kernel, address, answer } = this;
    const [x, y, z] = [origin[0], origin[1], origin[2]];
    const [dx, dy, dz] = [direction[0], direction[1], direction[2]];
    if (!kernel.surveyWall(address, x, y, z, dx, dy, dz, Number(isFromCamera), Number(findsAlbedo))) return;
    const [distance, albedo] = [answer[AT.distance], answer[AT.albedo]];
    return { point: this.vectorAt(AT.point), normal: this.vectorAt(AT.vector), distance, albedo };
  }

  /** Where the ray through the middle of the film starts. */
  cameraPosition(): Vec3 {
    this.kernel.surveyCameraRay(this.address, 0.5, 0.5);
    return this.vectorAt(AT.point);
  }

  /** The surfaces that the camera sees through a grid over the whole film, with so many rays on a side. */
  see(side: number): Hit[] {
    return Array.from({ length: side * side }).flatMap((_, cell) => {
      const [x, y] = [((cell % side) + 0.5) / side, (Math.floor(cell / side) + 0.5) / side];
      if (!this.kernel.surveyCameraRay(this.address, x, y)) return [];
      return (
        this.trace({ origin: this.vectorAt(AT.point), direction: this.vectorAt(AT.vector) }, { isFromCamera: true }) ??
        []
      );
    });
  }

  /** By a distant light's own sampling. */
  sampleSky(id: number, u: number, v: number): SkySample | undefined {
    return this.kernel.surveySkySample(this.address, id, u, v) ? this.skySample(this.vectorAt(AT.vector)) : undefined;
  }

  skyTowards(id: number, direction: Vec3): SkySample {
    this.kernel.surveySky(this.address, id, ...direction);
    return this.skySample(direction);
  }

  /** An estimate of the irradiance from the lights in the last `share` of the table of choices, if nothing hid them. */
  unshadowedAt({ point, normal }: Spot, share = 1): number {
    const { answer } = this;
    answer.set(point, AT.point);
    answer.set(normal, AT.vector);
    const choice = 1 - share + share * this.random();
    if (!this.kernel.surveyLight(this.address, this.random(), this.random(), choice)) return 0;
    return (share * answer[AT.radiance]) / answer[AT.pdf];
  }

  /** The same with a shadow ray. */
  irradianceAt(spot: Spot, share = 1): number {
    const irradiance = this.unshadowedAt(spot, share);
    const distance = this.answer[AT.distance];
    const hit = irradiance > 0 && this.trace({ origin: spot.point, direction: this.vectorAt(AT.vector) });
    return hit && hit.distance < 0.999 * distance ? 0 : irradiance;
  }

  private skySample(direction: Vec3): SkySample {
    return { direction, radiance: this.answer[AT.radiance], pdf: this.answer[AT.pdf] };
  }

  private vectorAt(index: number): Vec3 {
    const { answer } = this;
    return [answer[index], answer[index + 1], answer[index + 2]];
  }
}
