import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { png } from '../loading/support.js';
import { scratchFolder } from '../support/command.js';
import { meanColor } from '../support/frames.js';
import { renderHere } from '../support/render-here.js';
import { build, dataUri, toGlb } from './gltf-samples.js';

export const [RED, GREEN, BLUE, WHITE, BLACK] = ['100', '010', '001', '111', '000'].map((bits) =>
  [...bits].map(Number),
);

export function imageOf(width, pixels) {
  return {
    uri: dataUri(
      png(
        width,
        pixels[0].length,
        pixels.flat().map((value) => Math.round(255 * value)),
      ),
    ),
  };
}

export const QUARTERS = imageOf(2, [RED, GREEN, BLUE, WHITE]);
const NEAREST = 9728;
export const textured = (image) => ({
  images: [image],
  textures: [{ source: 0, sampler: 0 }],
  samplers: [{ magFilter: NEAREST }],
});

export const matt = (color, rest) => ({
  pbrMetallicRoughness: { baseColorFactor: [...color, 1], metallicFactor: 0, ...rest },
  extensions: { KHR_materials_specular: { specularFactor: 0 } },
});
export const glowing = (rest) => ({ ...matt(BLACK), emissiveFactor: WHITE, ...rest });

/** Sees the plane z = 0 from −1 to 1 in y. */
export const CAMERA = { type: 'perspective', perspective: { yfov: 2 * Math.atan(1 / 2), znear: 0.01 } };

/**
 * The square from −1 to 1, facing the camera, with the image upright as glTF lays it out: v = 0 at the top. `more` gives
 * those fields of the file that need accessors.
 */
export function square({
  material,
  node,
  lights = [],
  lightNode,
  quantized,
  attributes = () => ({}),
  more = () => ({}),
  ...rest
}) {
  return build((accessor) => {
    const corners = [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0];
    const shorts = Int16Array.from(corners, (value) => 32767 * value);
    const primitive = {
      attributes: {
        POSITION: quantized ? accessor(3, shorts, { normalized: true }) : accessor(3, corners),
        TEXCOORD_0: accessor(2, [0, 1, 1, 1, 1, 0, 0, 0]),
        ...attributes(accessor),
      },
      indices: accessor(1, Uint16Array.of(0, 1, 2, 0, 2, 3)),
      material: 0,
    };
    const lamps = lights.map((_, light) => ({ ...lightNode, extensions: { KHR_lights_punctual: { light } } }));
    return {
      meshes: [{ primitives: [primitive] }],
      materials: [material],
      cameras: [CAMERA],
      nodes: [{ mesh: 0, ...node }, { camera: 0, translation: [0, 0, 2] }, ...lamps],
      extensions: { KHR_lights_punctual: { lights } },
      ...rest,
      ...more(accessor),
    };
  });
}

export function saved(t, content, name = 'model.glb') {
  const path = join(scratchFolder(t), name);
  writeFileSync(path, content);
  return path;
}

/** The file under its own lights alone. */
export const picture = (t, json, options) =>
  renderHere(saved(t, toGlb(json)), { size: [8, 8], spp: 16, filter: 'box', studio: false, ...options });

/** Top left, top right, bottom left, bottom right. */
export const quartersOf = (frame) =>
  [1, 5].flatMap((top) => [1, 5].map((left) => meanColor(frame, [left, top, left + 2, top + 2])));

export const POSTER = { material: glowing({ emissiveTexture: { index: 0 } }), ...textured(QUARTERS) };

export const CENTRE = { size: [101, 101], crop: [50, 50, 1, 1] };
