import { type JsonSchema, schemaOf } from '../codec/schema.js';
import { scene } from './scene.js';

/** The native scene's JSON Schema, which gives editors completion and hints. */
export function sceneSchema(): JsonSchema {
  return { title: 'Lumenflow scene', ...schemaOf(scene) };
}
