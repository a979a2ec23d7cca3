import { reachesWindow, spreadOnFilm } from '../../film/splat';
import { isBlack, isFiniteVector, Spectrum, scale } from '../../math/vector';
import { Records } from '../../memory/arrays';
import { borrow, borrowRecords } from '../../memory/scratch';
import { Counter, count } from '../../work/counters';
import { metropolis } from './contract';
import { worthOf } from './film-domain';

@unmanaged
export class Contribution {
  radiance: Spectrum;
  filmX: f32;
  filmY: f32;
  worth: f64;
}

/** Dividing by less could overflow. */
const MIN_WORTH: f32 = 1e-30;

/** The light that one sample gives to the film. */
@unmanaged
export class Contributions {
  worth: f64;
  count: i32;
  entries: Records<Contribution>;

  clear(): void {
    this.worth = 0;
    this.count = 0;
  }

  add(filmX: f32, filmY: f32, radiance: Spectrum): void {
    if (isBlack(radiance) || !reachesWindow(filmX, filmY)) return;
    const worth = worthOf(filmX, filmY, radiance);
    if (!isFiniteVector(radiance) || !(worth < Infinity)) {
      count(Counter.DroppedSamples, 1);
    } else if (worth > MIN_WORTH) {
      const entry = this.entries.at(this.count++);
      entry.radiance = radiance;
      entry.filmX = filmX;
      entry.filmY = filmY;
      entry.worth = worth as f64;
      this.worth += entry.worth;
    }
  }

  /** Splats it so that its worth comes to `visits`. The film's clamp is for radiance, which this is not. */
  show(visits: f32): void {
    if (visits === 0) return;
    const factor = ((visits as f64) / this.worth) as f32;
    for (let index = 0; index < this.count; index++) {
      const entry = this.entries.at(index);
      spreadOnFilm(entry.filmX, entry.filmY, scale(entry.radiance, factor), 0);
    }
  }
}

/** With room for the camera's ray and for each vertex from a light. */
export function borrowContributions(): Contributions {
  const contributions = borrow<Contributions>();
  contributions.entries = borrowRecords<Contribution>(metropolis().allStrategies.maxLightVertices + 1);
  contributions.clear();
  return contributions;
}
