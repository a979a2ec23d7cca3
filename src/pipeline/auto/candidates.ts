// Which integrators can render a job, and the small jobs on which the pilot tries them.
import { clamp } from '../../domain/clamp.js';
import type { Film } from '../../domain/scene/film.js';
import {
  CANDIDATES,
  type CandidateName,
  type Integrator,
  type SceneIntegrator,
} from '../../domain/scene/integrator.js';
import type { Scene } from '../../domain/scene/scene.js';
import { resolveAuto } from '../../domain/scene/switch-integrator.js';
import { usesSubsurface } from '../../domain/scene/uses-subsurface.js';
import { pixelCount, windowOf } from '../../domain/tiles.js';
import type { Job } from '../../domain/work.js';
import { scheduleOf } from '../../integrators/table.js';

/** The pilot's window has about this many pixels, whatever the picture's size. */
export const PILOT_PIXELS = 2048;
/** A small crop is enlarged only until the whole film is this wide or high. */
const MAX_ENLARGED_SIDE = 2048;
/** `sppm` shoots particles for the whole film, so it is wasted on a window that is a smaller share of it. */
const MIN_SPPM_WINDOW = 1 / 4;
const MAX_PARTICLES_PER_PIXEL = 16;
/** Start-up is paid once, so it matters to a pilot far more than to a render. */
const STARTUP_SAMPLES = 4096;

/** Whether an option adds paths or layers to the picture, which another integrator would drop. */
const asksForMore = (own: SceneIntegrator): boolean =>
  ('specularDepth' in own && own.specularDepth > 0) || ('strategyImages' in own && own.strategyImages > 0);

/** Whether the integrator would render all that the scene asks for, without a refusal or a warning. */
function suits(type: CandidateName, scene: Scene, provisional: Job): boolean {
  const { film, stop } = scene;
  const own = scene.integrator.type === 'auto' ? scene.integrator.ifChosen : undefined;
  if (own && asksForMore(own)) return type === own.type;
  const needsEstimate = film.adaptive !== undefined || film.aovs.includes('variance');
  const job = { ...provisional, integrator: resolveAuto(scene.integrator, type) };
  if (needsEstimate && !scheduleOf(job).hasPixelVariance) return false;
  if (stop.noise !== undefined && scheduleOf(job).biasDecay?.(job) === 0) return false;
  if (type === 'mlt') return film.clamp === undefined && !usesSubsurface(scene);
  return type !== 'sppm' || pixelCount(film) >= MIN_SPPM_WINDOW * film.width * film.height;
}

/** There is always at least one. */
export const candidatesFor = (scene: Scene, provisional: Job): CandidateName[] =>
  CANDIDATES.filter((type) => suits(type, scene, provisional));

function pilotFilm(film: Film): Film {
  const window = windowOf(film);
  const maxScale = Math.max(1, MAX_ENLARGED_SIDE / Math.max(film.width, film.height));
  const scale = Math.min(Math.sqrt(PILOT_PIXELS / pixelCount(film)), maxScale);
  const scaled = (pixels: number): number => Math.max(1, Math.round(scale * pixels));
  const [width, height, across, down] = [film.width, film.height, window.width, window.height].map(scaled);
  const left = Math.min(Math.round(scale * window.x), width - across);
  const top = Math.min(Math.round(scale * window.y), height - down);
  return { ...film, width, height, crop: film.crop && [left, top, across, down], adaptive: undefined, aovs: [] };
}

/** Keeps the photons for each pixel, and their radius in pixels, as they are on the picture's own film. */
function scaledDown(integrator: Integrator, own: Film, pilot: Film): Integrator {
  if (integrator.type === 'mlt') return { ...integrator, chains: undefined, startupSamples: STARTUP_SAMPLES };
  if (integrator.type !== 'sppm' && integrator.type !== 'vcm') return integrator;
  const areaScale = (pilot.width * pilot.height) / (own.width * own.height);
  const radius = integrator.radius && integrator.radius / Math.sqrt(areaScale);
  if (integrator.type === 'vcm' || integrator.particles === undefined) return { ...integrator, radius };
  const particles = clamp(Math.round(integrator.particles * areaScale), 1, MAX_PARTICLES_PER_PIXEL * PILOT_PIXELS);
  return { ...integrator, radius, particles };
}

/** It records no layers, as they change no colour. */
export function pilotJob(type: CandidateName, scene: Scene, provisional: Job): Job {
  const { camera, sampler, catchesShadows, backdropGroup } = provisional;
  const film = pilotFilm(scene.film);
  const integrator = scaledDown(resolveAuto(scene.integrator, type), scene.film, film);
  return { camera, film, sampler, integrator, features: false, catchesShadows, backdropGroup };
}
