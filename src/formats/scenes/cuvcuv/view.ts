import { nonNegative, wholeIn } from '../../../domain/codec/leaves.js';
import type { Vec3 } from '../../../domain/matrix.js';
import type { SceneInput } from '../../../domain/scene/scene.js';
import { fovDegrees, imageSide } from '../conventions.js';
import type { Diagnostics } from '../diagnostics.js';
import type { Stage } from './lights.js';
import { type Commands, direction, type Statement } from './statements.js';

/** cuvcuv's rates are the side of a square grid of samples. */
const gridSize = (line: Statement): number => Math.max(1, line.number('rate', wholeIn(0, 64))) ** 2;

const readSize = (line: Statement) => ({
  line,
  width: line.number('width', imageSide),
  height: line.number('height', imageSide),
});

const readEye = (line: Statement) => ({
  line,
  position: line.triple('position'),
  target: line.triple('look-at point'),
  up: direction(line, 'up vector'),
  fov: line.number('field of view', fovDegrees),
});

/** The camera, the film and the sample counts. */
export class View implements Stage {
  private size?: ReturnType<typeof readSize>;
  private eye?: ReturnType<typeof readEye>;
  private outputs: readonly string[] = [];
  private readonly options = { aperture: 0, hits: 5, pixelSamples: 1, lensSamples: 1, shadowSamples: 1 };

  readonly commands: Commands = {
    size: (line) => {
      const size = readSize(line);
      if (this.size) line.warn('size is given again; the first one counts');
      this.size ??= size;
    },
    camera: (line) => {
      this.eye = readEye(line);
    },
    output: (line) => {
      this.outputs = [line.name()];
    },
    cameraAperture: (line) => this.set({ aperture: line.number('side', nonNegative) }),
    maxdepth: (line) => this.set({ hits: line.number('depth', wholeIn(0, 2 ** 30)) }),
    sampleRate: (line) => this.set({ pixelSamples: gridSize(line) }),
    DOFRate: (line) => this.set({ lensSamples: gridSize(line) }),
    shadowGrid: (line) => this.set({ shadowSamples: gridSize(line) }),
  };

  get hasSoftShadows(): boolean {
    return this.options.shadowSamples > 1;
  }

  get subject(): Vec3 {
    return this.eye?.target ?? [0, 0, 0];
  }

  finish(file: string, diagnostics: Diagnostics): SceneInput {
    if (!this.size) diagnostics.fail({ file }, 'has no line "size WIDTH HEIGHT"');
    if (!this.eye) diagnostics.fail({ file }, 'has no "camera" line');
    if (!this.size || !this.eye) return {};
    const { line: sizeLine, ...size } = this.size;
    const { line: eyeLine, ...eye } = this.eye;
    const { aperture, hits, pixelSamples, lensSamples, shadowSamples } = this.options;
    const blurs = aperture > 0 && lensSamples > 1;
    // A constant fills the whole square around the lens.
    const lens = blurs ? { apertureRadius: aperture / 2, aperture: 1 } : {};
    const filter = { type: 'box', radius: pixelSamples > 1 ? 0.5 : 0 } as const;
    return {
      camera: diagnostics.trace(eyeLine.place, { ...eye, ...lens, fovAxis: 'vertical' } as const),
      film: diagnostics.trace(sizeLine.place, { ...size, filter, clamp: 1 }),
      integrator: { type: 'whitted', maxDepth: Math.max(hits, 1) + 1, shadowSamples },
      stop: { spp: pixelSamples * (blurs ? lensSamples : 1) },
      tonemap: 'linear',
      outputs: this.outputs,
    };
  }

  private set(change: Partial<typeof this.options>): void {
    Object.assign(this.options, change);
  }
}
