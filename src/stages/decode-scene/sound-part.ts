import { isRight } from 'fp-ts/lib/Either.js';
import { isRecord } from '../../domain/codec/codec.js';
import { checkValue } from '../../domain/codec/decode.js';
import { type Scene, scene as sceneCodec } from '../../domain/scene/scene.js';

/** What takes the place of a faulty entry, so that the others keep their numbers and names that lead to it still do. */
const STAND_INS: Readonly<Record<string, unknown>> = {
  materials: { type: 'black' },
  media: {},
  prototypes: [],
  shapes: { type: 'cube' },
  lights: { type: 'environment' },
};

const isSound = (field: string, value: unknown): boolean => isRight(checkValue(sceneCodec, { [field]: value }));

function patched(field: string, value: unknown): unknown {
  if (isSound(field, value)) return value;
  if (!Object.hasOwn(STAND_INS, field)) return undefined;
  const standIn = STAND_INS[field];
  if (Array.isArray(value)) return value.map((entry) => (isSound(field, [entry]) ? entry : standIn));
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(([name, entry]) => [name, isSound(field, { entry }) ? entry : standIn]);
  return Object.fromEntries(entries);
}

/** A scene that failed to decode, less its faulty parts: enough to look for further faults in. */
export function soundPartOf(value: unknown): Scene | undefined {
  if (!isRecord(value)) return undefined;
  const fields = Object.entries(value).map(([field, each]) => [field, patched(field, each)]);
  const result = checkValue(sceneCodec, Object.fromEntries(fields));
  return isRight(result) ? result.right : undefined;
}
