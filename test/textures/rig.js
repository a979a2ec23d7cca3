import { texture as textureCodec } from '../../dist/domain/scene/texture.js';
import { packImportance } from '../../dist/stages/build-bvh/textures/pack-importance.js';
import { meanOf, packTexture } from '../../dist/stages/build-bvh/textures/pack-texture.js';
import { seededRandom } from '../support/chi-square.js';
import { decoded, probePacking, records } from '../support/probes.js';

/** Packs textures over the given assets and looks them up in the kernel. */
export function textureRig(assets = {}) {
  const packing = probePacking({}, assets);
  const { heap } = packing;
  const surface = heap.create(records.Surface, {});
  const result = heap.allocate(16);
  const vector = heap.view(Float32Array, result, 3);
  const answerOf = (probe, ...values) => {
    heap.kernel[probe](...values, result);
    return [vector[0], vector[1], vector[2]];
  };
  const place = (fields) => {
    heap.write(records.Surface, surface, fields);
    return surface;
  };
  const open = (input, role = 'color') => {
    const texture = decoded(textureCodec, input);
    const address = packTexture(packing, texture, role);
    const colorOn = (fields) => answerOf('probeTextureColor', address, place(fields));
    return {
      address,
      colorOn,
      color: (u, v) => colorOn({ u, v }),
      value: (u, v) => heap.kernel.probeTextureValue(address, place({ u, v })),
      slope: (fields, perTexel) => answerOf('probeHeightSlope', address, place(fields), perTexel),
      mean: () => meanOf(packing, texture, role),
      importance(options) {
        const map = packImportance(packing, texture, options);
        return {
          sample: (u, v) => answerOf('probeTextureSample', map, u, v),
          pdf: (u, v) => heap.kernel.probeTexturePdf(map, u, v),
        };
      },
    };
  };
  return { heap, open };
}

export const image = (width, height, channels, data) => ({ width, height, channels, data });

/** Floats of which a share `lit` is above 0. */
export function speckles(count, lit, seed = 1) {
  const random = seededRandom(seed);
  return Float32Array.from({ length: count }, () => (random() < lit ? 4 * random() : 0));
}
