import { nonNegative } from '../../../domain/codec/leaves.js';
import { length, scale, subtract, type Vec3 } from '../../../domain/matrix.js';
import type { LightInput } from '../../../domain/scene/light.js';
import type { Diagnostics } from '../diagnostics.js';
import { type Commands, direction, type Statement } from './statements.js';

/** A light of colour 1 shows a surface that faces it as exactly `Kd`, which takes an irradiance of π. */
const irradiance = (line: Statement): Vec3 => scale(line.triple('colour', nonNegative), Math.PI);

/** What lights take from the view, whose lines may come after theirs. */
export interface Stage {
  /** What the camera looks at. */
  readonly subject: Vec3;
  readonly hasSoftShadows: boolean;
}

export class Lights {
  private attenuation: Vec3 = [1, 0, 0];
  private readonly declared: ((stage: Stage) => LightInput)[] = [];

  constructor(private readonly diagnostics: Diagnostics) {}

  readonly commands: Commands = {
    attenuation: (line) => {
      this.attenuation = line.triple('coefficient', nonNegative);
      if (!this.attenuation.some(Boolean)) line.fail('the coefficients must not all be 0');
    },
    point: (line) => this.addPoint(line, line.triple('position'), 0),
    lamp: (line) => this.addPoint(line, line.triple('position'), line.number('size', nonNegative)),
    directional: (line) => {
      const travel = scale(direction(line, 'direction'), -1);
      const light = { type: 'directional', direction: travel, irradiance: irradiance(line) } as const;
      this.declared.push(() => this.diagnostics.trace(line.place, light));
    },
  };

  /** The lights, as bright at the subject under the inverse-square law as under their own attenuation. */
  finish(stage: Stage): LightInput[] {
    return this.declared.map((light) => light(stage));
  }

  private addPoint(line: Statement, position: Vec3, size: number): void {
    const color = irradiance(line);
    const [constant, linear, quadratic] = this.attenuation;
    this.declared.push(({ subject, hasSoftShadows }) => {
      const distance = length(subtract(subject, position)) || 1;
      // `whitted` divides the intensity by the attenuation, so this factor matters only to the other integrators.
      const factor = distance ** 2 / (constant + linear * distance + quadratic * distance ** 2);
      const [intensity, attenuation] = [scale(color, factor), scale([constant, linear, quadratic], factor)];
      const softness = hasSoftShadows ? size : 0;
      return this.diagnostics.trace(line.place, { type: 'point', position, intensity, attenuation, softness });
    });
  }
}
