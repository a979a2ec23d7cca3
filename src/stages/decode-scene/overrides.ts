import { resolve } from 'node:path';
import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import { all, type Checked, failure } from '../../domain/checked.js';
import { checkValue, type PlaceOf } from '../../domain/codec/decode.js';
import type { Camera } from '../../domain/scene/camera.js';
import type { Film } from '../../domain/scene/film.js';
import { type SceneIntegrator, sceneIntegrator } from '../../domain/scene/integrator.js';
import { isSky } from '../../domain/scene/light.js';
import type { Rendering, Scene, StopRules } from '../../domain/scene/scene.js';
import { DEFAULT_SPP, hasStopRule } from '../../domain/scene/stop-rules.js';
import { switchIntegrator } from '../../domain/scene/switch-integrator.js';
import type { SceneOptions } from './options.js';
import { type Fields, setFields } from './set-field.js';

const PREVIEW_SHRINK = 4;

/** The value of the option `env` that is no file. */
export const DAYLIGHT = 'daylight';

function given<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}

function switched(current: SceneIntegrator, type: unknown): Checked<SceneIntegrator> {
  if (type === undefined) return E.right(current);
  const placeOf: PlaceOf = (path) => ({ field: ['integrator', ...path].join('.') });
  return pipe(
    checkValue(sceneIntegrator, { type }, { placeOf }),
    E.map((fresh) => switchIntegrator(current, fresh)),
  );
}

export function stopRules(stop: StopRules, options: SceneOptions): StopRules {
  const { spp, rounds, time, timed, noise } = options;
  const flags = { spp, rounds, noise, seconds: time, atLeastSeconds: timed === undefined ? undefined : timed * 60 };
  // The scene's rounds may be far too long for a checkpoint's sake, so they stay only for options that count on them.
  const keepsRounds = !hasStopRule(flags) || rounds !== undefined || timed !== undefined;
  const roundSpp = options.roundSpp ?? (keepsRounds ? stop.roundSpp : undefined);
  const rules = { ...(hasStopRule(flags) ? flags : stop), roundSpp };
  if (!options.preview) return rules;
  const half = (count: number | undefined): number | undefined => count && Math.ceil(count / 2);
  return { ...rules, spp: half(hasStopRule(rules) ? rules.spp : DEFAULT_SPP), roundSpp: half(rules.roundSpp) };
}

/** The film at the size and with the window that the options ask for. */
export function resized(film: Film, { size, crop, preview }: SceneOptions): Film {
  const [width, height] = size ?? [film.width, film.height];
  const window = crop ?? (width === film.width && height === film.height ? film.crop : undefined);
  if (!preview) return { ...film, width, height, crop: window };
  const start = (pixels: number): number => Math.floor(pixels / PREVIEW_SHRINK);
  const span = (pixels: number): number => Math.ceil(pixels / PREVIEW_SHRINK);
  const small = window && ([start(window[0]), start(window[1]), span(window[2]), span(window[3])] as const);
  return { ...film, width: span(width), height: span(height), crop: small };
}

function adapted({ adaptive: own }: Film, { adaptive }: SceneOptions): Partial<Film['adaptive']> {
  if (adaptive === undefined) return own;
  if (adaptive === false) return undefined;
  return adaptive === true ? { ...own } : { ...own, threshold: adaptive };
}

/** A calibration is in pixels of the scene's own film, and must stay so on another. */
function calibrated(camera: Camera | undefined, { width, height }: Film): Camera | undefined {
  return camera?.type === 'opencv' ? { ...camera, imageSize: camera.imageSize ?? [width, height] } : camera;
}

function underSky(lights: Scene['lights'], file: string | undefined): readonly unknown[] {
  if (file === undefined) return lights;
  const others = lights.filter((light) => !isSky(light));
  if (file !== DAYLIGHT) return [...others, { type: 'environment', radiance: { type: 'bitmap', file: resolve(file) } }];
  const { up, north } = lights.find((light) => light.type === DAYLIGHT) ?? {};
  // It replaces the scene's suns too. What it leaves open is chosen once the camera is known.
  return [{ type: DAYLIGHT, up, north }, ...others.filter(({ type }) => type !== DAYLIGHT && type !== 'directional')];
}

function withFlags(scene: Scene, integrator: SceneIntegrator, options: SceneOptions): Fields {
  const { maxDepth, filter, sampler, seed, aovs, transparent, shutter } = options;
  const changedFilter = filter === undefined || filter === scene.film.filter.type ? undefined : { type: filter };
  return {
    ...scene,
    camera: calibrated(scene.camera, scene.film),
    film: {
      ...resized(scene.film, options),
      ...given({ filter: changedFilter, aovs, transparent, shutter }),
      adaptive: adapted(scene.film, options),
    },
    sampler: { ...scene.sampler, ...given({ type: sampler, seed }) },
    integrator: { ...integrator, ...given({ maxDepth }) },
    stop: stopRules(scene.stop, options),
    lights: underSky(scene.lights, options.env),
    ground: options.ground === false ? undefined : scene.ground,
  };
}

/** The fields to set, in which `daylight.haze` stands for that field of each `daylight` among the scene's lights. */
function spelledOut(set: Fields, scene: Fields): Checked<Fields> {
  const places = (scene.lights as Scene['lights']).flatMap(({ type }, index) => (type === DAYLIGHT ? [index] : []));
  const isShort = (field: string): boolean => field.startsWith(`${DAYLIGHT}.`);
  const short = Object.keys(set).find(isShort);
  if (short && places.length === 0) {
    return failure({ field: short, message: 'cannot be set: the scene has no daylight; add it with --env daylight' });
  }
  const spell = (field: string): string[] =>
    isShort(field) ? places.map((index) => field.replace(DAYLIGHT, `lights[${index}]`)) : [field];
  return E.right(
    Object.fromEntries(Object.entries(set).flatMap(([field, value]) => spell(field).map((each) => [each, value]))),
  );
}

function editPicture(scene: Scene, options: SceneOptions): Checked<Fields> {
  const { 'integrator.type': type, ...set } = options.set ?? {};
  return pipe(
    switched(scene.integrator, type ?? options.integrator),
    E.map((integrator) => withFlags(scene, integrator, options)),
    E.flatMap((flagged) => E.flatMap(spelledOut(set, flagged), (fields) => setFields(flagged, fields))),
  );
}

/** The scene with the caller's options in it, in each of its renderings too. The result is still to be decoded. */
export function editScene(scene: Scene, options: SceneOptions): Checked<Fields> {
  const editRendering = (rendering: Rendering): Checked<Fields> =>
    pipe(
      editPicture({ ...scene, ...rendering }, options),
      E.map((whole) => Object.fromEntries(Object.keys(rendering).map((key) => [key, whole[key]]))),
    );
  return E.flatMap(all(scene.renderings.map(editRendering)), (renderings) =>
    editPicture({ ...scene, renderings } as Scene, options),
  );
}
