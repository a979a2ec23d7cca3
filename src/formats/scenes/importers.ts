import type { Importer } from './importer.js';
import { native } from './native.js';

/** Every format of scene, in the order in which they are asked: the first that recognizes a file reads it. */
export const IMPORTERS: readonly Importer[] = [
  // Formats with a mark of their own.

  // Any other JSON object.
  native,
  // Formats that are told by their keywords alone.
];
