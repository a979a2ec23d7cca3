import { atrc } from './atrc/index.js';
import { bareModel } from './bare-model.js';
import { cuvcuv } from './cuvcuv/index.js';
import { drawlab } from './drawlab/index.js';
import { gltf } from './gltf/gltf.js';
import type { Importer } from './importer.js';
import { mitsuba } from './mitsuba/index.js';
import { native } from './native.js';
import { rgk } from './rgk/index.js';
import { tungsten } from './tungsten/index.js';

/** Every format of scene, in the order in which they are asked: the first that recognizes a file reads it. */
export const IMPORTERS: readonly Importer[] = [
  // Formats with a mark of their own.
  gltf,
  atrc,
  rgk,
  tungsten,
  mitsuba,
  // Any other XML whose root is a scene.
  drawlab,
  // Any other JSON object.
  native,
  // Formats that are told by their keywords alone.
  cuvcuv,
  bareModel,
];
