import { type Codec, type Decoded, defaulted, optional, type Written } from '../codec/codec.js';
import { type DecodedFields, dictionary, list, record, type WrittenFields } from '../codec/composites.js';
import { color, count, flag, positive, text, wholeIn } from '../codec/leaves.js';
import { animation } from './animation.js';
import { camera } from './camera.js';
import { film, sampler } from './film.js';
import { ground } from './ground.js';
import { sceneIntegrator } from './integrator.js';
import { light } from './light.js';
import { material } from './material.js';
import { medium } from './medium.js';
import { exposureScale, postStep, toneCurve } from './post.js';
import { type Shape, type ShapeInput, shape } from './shape.js';

/** The native format's version. A change that older files would not survive raises it and adds a migration. */
export const SCENE_VERSION = 1;

export const stop = record('The first rule that is met ends the render. With none, it ends at 64 samples per pixel.', {
  spp: optional(count, 'Stop at this many samples per pixel.'),
  rounds: optional(count, 'Stop after this many rounds.'),
  roundSpp: optional(count, 'Samples per pixel in one round. By default rounds grow to a few seconds each.'),
  seconds: optional(positive, 'Stop when this time is up, dropping the unfinished pass.'),
  atLeastSeconds: optional(positive, 'Render for this long, then finish the round.'),
  noise: optional(positive, 'Stop when the estimated relative error is below this.'),
});

const overrides = record('One more picture of the same scene. What it leaves out is taken from the scene.', {
  camera: optional(camera, 'Replaces the scene’s camera.'),
  film: optional(film, 'Replaces the scene’s film.'),
  sampler: optional(sampler, 'Replaces the scene’s sampler.'),
  integrator: optional(sceneIntegrator, 'Replaces the scene’s integrator.'),
  stop: optional(stop, 'Replaces the scene’s stop rules.'),
  post: optional(list(postStep), 'Replaces the scene’s post-processors.'),
  outputs: optional(list(text), 'The files that this picture is written to.'),
});

export interface Rendering extends Decoded<typeof overrides> {}
export interface RenderingInput extends Written<typeof overrides> {}
const rendering: Codec<Rendering, RenderingInput> = overrides;

// Named, because spelled out twice over the type of a shape is more than the compiler will write in a declaration.
export interface Shapes extends ReadonlyArray<Shape> {}
export interface ShapesInput extends ReadonlyArray<ShapeInput> {}
const shapes: Codec<Shapes, ShapesInput> = list(shape);

const fields = {
  $schema: optional(text, 'Where an editor finds the JSON Schema.'),
  lumenflow: defaulted(wholeIn(1, SCENE_VERSION), SCENE_VERSION, 'The format’s version.'),
  camera: optional(camera, 'The camera. Without one, the shapes are framed from the front and a little above.'),
  film: defaulted(film, {}, 'The resolution, pixel filter and layers.'),
  sampler: defaulted(sampler, {}, 'The source of random numbers.'),
  integrator: defaulted(sceneIntegrator, {}, 'The rendering algorithm.'),
  stop: defaulted(stop, {}, 'When to stop.'),
  materials: defaulted(dictionary(material), {}, 'Materials that shapes refer to by name.'),
  media: defaulted(dictionary(medium), {}, 'Participating media that shapes, lights and the camera refer to by name.'),
  prototypes: defaulted(dictionary(shapes), {}, 'Groups of shapes that appear only through instances.'),
  shapes: defaulted(shapes, [], 'The surfaces.'),
  lights: defaulted(list(light), [], 'Lights that are not shapes.'),
  ground: optional(ground, 'A floor under the shapes, for their shadow.'),
  background: optional(color, 'What the camera sees where it meets no surface and no visible sky. It lights nothing.'),
  softenTerminator: defaulted(flag, true, 'Hide the faceted shadow terminator of smooth-shaded meshes.'),
  allowGain: defaulted(
    flag,
    false,
    'Accept reflectances from 5 to 65,535, which are otherwise rejected as colours on the scale of 0 to 255.',
  ),
  post: defaulted(list(postStep), [], 'Post-processors that run in order before the scene’s own outputs are written.'),
  exposure: optional(
    exposureScale,
    'The exposure of PNG and JPEG files, as in the `exposure` post-processor. `--exposure` overrides it.',
  ),
  tonemap: defaulted(toneCurve, 'srgb', 'The tone curve for PNG and JPEG files.'),
  outputs: defaulted(
    list(text),
    [],
    'Files to write when the caller names none; by default a PNG named after the scene.',
  ),
  animation: optional(animation, 'How the camera and the shapes move.'),
  renderings: defaulted(list(rendering), [], 'Renders several pictures of the scene, which is loaded only once.'),
};

export const scene: Codec<Scene, SceneInput> = record(
  'A Lumenflow scene. Space is right-handed, colours are linear RGB, and angles are degrees.',
  fields,
);

/** A native scene with every default filled in. */
export interface Scene extends DecodedFields<typeof fields> {}

/** A native scene as a person writes it, in JSON or in TypeScript. */
export interface SceneInput extends WrittenFields<typeof fields> {}

export type StopRules = Decoded<typeof stop>;
