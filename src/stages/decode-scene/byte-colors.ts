import { isRecord } from '../../domain/codec/codec.js';
import { type PlaceOf, problemAt } from '../../domain/codec/decode.js';
import { type Path, walk } from '../../domain/codec/walk.js';
import { describeProblem, type Problem } from '../../domain/errors.js';
import { type Scene, scene as sceneCodec } from '../../domain/scene/scene.js';
import { decodeSrgb } from '../../domain/srgb.js';
import type { WrittenScene } from './import-scene.js';

/** The fields of materials and media that hold a share of the light. A light's own colour may be of any size. */
const REFLECTANCES = ['albedo', 'specular', 'transmittance', 'tint', 'sheen'];
/** A reflectance a little above 1 may be meant to brighten, and no colour picker gives more than 16 bits. */
const isEncoded = (largest: number): boolean => largest >= 5 && largest < 2 ** 16;

function adviceOn(written: number | readonly number[]): string {
  const values = [written].flat();
  const shown = (change: (value: number) => number): string => {
    const numbers = values.map((value) => Number(change(value).toPrecision(3))).join(', ');
    return typeof written === 'number' ? numbers : `[${numbers}]`;
  };
  const fault = `${shown(Number)} would give back more light than arrives; colours run from 0 to 1`;
  if (Math.max(...values) > 255) return fault;
  const [picked, linear] = [shown((value) => decodeSrgb(value / 255)), shown((value) => value / 255)];
  return `${fault}, not to 255. Write ${picked} for that sRGB colour, or ${linear} if it is linear already`;
}

/** Reflectances that are plainly on the scale of 0 to 255, in a scene that need not be decoded yet. */
export function byteColorsIn(scene: unknown, placeOf?: PlaceOf): Problem[] {
  const problems: Problem[] = [];
  function check(value: unknown, path: Path): void {
    const numbers = [value].flat();
    if (isRecord(value)) for (const tone of ['on', 'off']) check(value[tone], [...path, tone]);
    else if (numbers.every((each) => typeof each === 'number') && isEncoded(Math.max(...numbers))) {
      problems.push(problemAt(path, adviceOn(value as number | number[]), placeOf));
    }
  }
  walk(sceneCodec, scene, ({ form }, value, path) => {
    if (form.kind !== 'record' || !isRecord(value)) return;
    for (const field of REFLECTANCES) if (field in form.fields && field in value) check(value[field], [...path, field]);
  });
  return problems;
}

/** Those of a `scene` after the caller's edits. A foreign file's own colours mean what its renderer makes of them. */
export function misscaledColors({ isForeign, placeOf }: WrittenScene, written: Scene, scene: Scene): Problem[] {
  if (scene.allowGain) return [];
  if (!isForeign) return byteColorsIn(scene, placeOf);
  const changed = Object.entries(scene).filter(([key, value]) => value !== written[key as keyof Scene]);
  const found = byteColorsIn(Object.fromEntries(changed));
  const own = new Set(found.length > 0 ? byteColorsIn(written).map(describeProblem) : []);
  return found.filter((problem) => !own.has(describeProblem(problem)));
}
