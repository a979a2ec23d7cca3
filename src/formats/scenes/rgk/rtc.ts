import type { Place } from '../../../domain/errors.js';
import type { Diagnostics } from '../diagnostics.js';
import type { JsonDocument } from '../json.js';

/** What the lines after the opening comment hold, in order. */
const FIXED = ['model-file', 'output-file', 'recursion-max', 'output-width', 'position', 'lookat', 'upvector', 'focal'];

const OPTIONS: ReadonlyMap<string, string> = new Map([
  ...['multisample', 'rounds', 'russian', 'reverse', 'clamp', 'bumpscale', 'brdf'].map((key) => [key, key] as const),
  ['ms', 'multisample'],
  ['lens', 'lens-size'],
  ['focus', 'focus-plane'],
]);

const CAMERA_KEYS = ['position', 'lookat', 'upvector', 'focal', 'lens-size', 'focus-plane'];

/** The lines with the depth, the size and the eye tell this format from any other. */
export const isRtc = (text: string): boolean =>
  /^(?:.*\n){3}[ \t]*\d+[ \t]*\n[ \t]*\d+[ \t]+\d+[ \t]*\n(?:[ \t]*[-+.\de]+(?=\s)){3}[ \t]*\n/.test(
    text.slice(0, 4096),
  );

const numberOr = (word: string): number | string => (Number.isNaN(Number(word)) ? word : Number(word));

/** RGK's older line format, as the JSON that says the same. */
export function parseRtc(text: string, file: string, diagnostics: Diagnostics): JsonDocument {
  const camera: Record<string, unknown> = {};
  const lights: unknown[] = [];
  const thinglass: string[] = [];
  const root: Record<string, unknown> = { camera, lights, thinglass };
  const lines = new Map<string, number>();

  function set(key: string, values: readonly unknown[], line: number): void {
    const inCamera = CAMERA_KEYS.includes(key);
    (inCamera ? camera : root)[key] = values.length === 1 ? values[0] : values;
    lines.set(inCamera ? `camera/${key}` : key, line);
  }

  function option([word, ...values]: readonly (number | string)[], line: number): void {
    const key = OPTIONS.get(String(word));
    if (key) set(key, values, line);
    else if (word === 'sky') set('sky', [{ color255: values.slice(0, 3), intensity: values[3] ?? 2 }], line);
    else if (word === 'thinglass') thinglass.push(values.join(' '));
    else if (word === 'L') {
      lines.set(`lights/${lights.length}`, line);
      lights.push({
        position: values.slice(0, 3),
        color255: values.slice(3, 6),
        intensity: values[6],
        size: values[7],
      });
    } else diagnostics.warn({ file, line }, `"${word}" is no option of an .rtc file and is ignored`);
  }

  for (const [index, written] of text.split('\n').entries()) {
    const content = written.trim();
    const values = content.split(/\s+/).map(numberOr);
    const [key, line] = [FIXED[index - 1], index + 1];
    if (index === 0 || content === '') continue;
    if (key?.endsWith('-file')) set(key, [content], line);
    else if (key === 'output-width') {
      set(key, [values[0]], line);
      set('output-height', values.slice(1), line);
    } else if (key) set(key, values, line);
    else if (!content.startsWith('#')) option(values, line);
  }

  const placeOf = ([key, inner]: readonly (string | number)[]): Place => ({
    file,
    line: lines.get(`${key}/${inner}`) ?? lines.get(String(key)),
  });
  return { value: root, placeOf };
}
