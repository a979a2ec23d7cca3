import { atrc } from './atrc/index.js';
import { cuvcuv } from './cuvcuv/index.js';
import type { Importer } from './importer.js';
import { native } from './native.js';
import { rgk } from './rgk/index.js';

/** Every format of scene, in the order in which they are asked: the first that recognizes a file reads it. */
export const IMPORTERS: readonly Importer[] = [
  // Formats with a mark of their own.
  atrc,
  rgk,

  // Any other JSON object.
  native,
  // Formats that are told by their keywords alone.
  cuvcuv,
];
