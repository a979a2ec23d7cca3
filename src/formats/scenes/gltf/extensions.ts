import type { GLTF } from '@gltf-transform/core';
import * as extensions from '@gltf-transform/extensions';
import { isRecord } from '../../../domain/codec/codec.js';
import { DRACO, MESHOPT } from './validate.js';

export const ANIMATION_POINTER = 'KHR_animation_pointer';

/** Each gives a texture a further image, in another format. They are in order of preference. */
export const IMAGE_FORMATS = ['EXT_texture_webp', 'EXT_texture_avif', 'KHR_texture_basisu'];

export const READ_BY_LIBRARY = [
  extensions.EXTMeshGPUInstancing,
  extensions.KHRLightsPunctual,
  extensions.KHRMaterialsAnisotropy,
  extensions.KHRMaterialsClearcoat,
  extensions.KHRMaterialsDiffuseTransmission,
  extensions.KHRMaterialsDispersion,
  extensions.KHRMaterialsEmissiveStrength,
  extensions.KHRMaterialsIOR,
  extensions.KHRMaterialsIridescence,
  extensions.KHRMaterialsPBRSpecularGlossiness,
  extensions.KHRMaterialsSheen,
  extensions.KHRMaterialsSpecular,
  extensions.KHRMaterialsTransmission,
  extensions.KHRMaterialsUnlit,
  extensions.KHRMaterialsVariants,
  extensions.KHRMaterialsVolume,
  extensions.KHRMeshQuantization,
  extensions.KHRNodeVisibility,
  extensions.KHRTextureTransform,
];

const SUPPORTED: ReadonlySet<string> = new Set([
  ...READ_BY_LIBRARY.map((extension) => extension.EXTENSION_NAME),
  ...[ANIMATION_POINTER, DRACO, MESHOPT, ...IMAGE_FORMATS],
]);

const METADATA = /^(KHR_xmp|EXT_structural_metadata|EXT_mesh_features)/;

/** The extensions that any object carries. Exporters and people forget to declare some, and the library reads no others. */
function* extensionsIn(json: GLTF.IGLTF): Generator<string> {
  const waiting: unknown[] = [json];
  while (waiting.length > 0) {
    const part = waiting.pop();
    if (isRecord(part) && isRecord(part.extensions)) yield* Object.keys(part.extensions);
    for (const [key, value] of Object.entries(part as object)) {
      if (key !== 'extras' && typeof value === 'object' && value !== null) waiting.push(value);
    }
  }
}

/** The file's extensions that are read, and those that get a warning instead, even if they are required. */
export function chooseExtensions(
  json: GLTF.IGLTF,
  warn: (message: string) => void,
): { used: string[]; unread: string[] } {
  const named = new Set([...(json.extensionsUsed ?? []), ...(json.extensionsRequired ?? []), ...extensionsIn(json)]);
  // The ratified name of the same compression.
  if (named.delete('KHR_meshopt_compression')) {
    named.add(MESHOPT);
    for (const { extensions: own } of json.bufferViews ?? []) if (own) own[MESHOPT] ??= own.KHR_meshopt_compression;
  }
  const unread = [...named].filter((name) => !SUPPORTED.has(name) && !METADATA.test(name));
  for (const name of unread) warn(`the extension ${name} is not supported; the model is rendered without it`);
  return { used: [...named].filter((name) => SUPPORTED.has(name)), unread };
}
