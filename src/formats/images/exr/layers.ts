import type { Aov } from '../../../domain/frame.js';

export const RGB = ['R', 'G', 'B'] as const;

export const rgbChannels = (layer: string): string[] => RGB.map((letter) => `${layer}.${letter}`);

/** The channels under which each AOV is stored. */
export const AOV_LAYERS: Readonly<Record<Aov, readonly string[]>> = {
  albedo: rgbChannels('albedo'),
  normal: ['normal.X', 'normal.Y', 'normal.Z'],
  depth: ['depth.Z'],
  variance: rgbChannels('variance'),
  samples: ['samples.Y'],
  keep: ['keep.Y'],
};
