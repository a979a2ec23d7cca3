import { fraction, nonNegative, positive } from '../../../domain/codec/leaves.js';
import { IDENTITY, type Matrix } from '../../../domain/matrix.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import type { MtlMap, MtlMaterial } from '../../meshes/mtl.js';
import { transformOf, unscaled } from '../conventions.js';
import type { Commands, Statement } from './statements.js';

/** cuvcuv's material is MTL's, whether the scene or a library sets it. */
export type MaterialState = Pick<MtlMaterial, 'Ka' | 'Kd' | 'Ks' | 'Ke' | 'Ns' | 'Ni' | 'd' | 'Tr' | 'maps'>;

export const MATERIAL_MAPS = ['Kd', 'bump'] as const;

const shade = (line: Statement) => line.triple('colour', nonNegative);

/** The commands that `change` the current material. */
export const materialCommands = (change: (fields: Partial<MaterialState>) => void): Commands => ({
  Ka: (line) => change({ Ka: shade(line) }),
  Kd: (line) => change({ Kd: shade(line) }),
  Ks: (line) => change({ Ks: shade(line) }),
  Ke: (line) => change({ Ke: shade(line) }),
  Ns: (line) => change({ Ns: line.number('exponent', nonNegative) }),
  Ni: (line) => change({ Ni: line.number('index of refraction', positive) }),
  d: (line) => change({ d: line.number('opacity', fraction) }),
  Tr: (line) => change({ d: line.number('opacity', fraction) }),
});

const texels = ({ file }: MtlMap) => ({ type: 'bitmap', file, encoding: 'linear', filter: 'nearest' }) as const;

/** cuvcuv adds (r − ½, g − ½, b − 1) to the normal in the model's own space, and we add twice the map less 1. */
function normalMap(bump: MtlMap, placement: Matrix) {
  const map = { ...texels(bump), scale: 0.5, offset: [0.25, 0.25, 0] } as const;
  return { map, space: 'additive', transform: transformOf(unscaled(placement)) } as const;
}

/** Only a bump map depends on `placement`. */
export function materialOf(
  { Ka, Kd, Ks, Ke, Ns = 0, Ni = 1, Tr = 1, d = Tr, maps }: MaterialState,
  placement: Matrix = IDENTITY,
): MaterialInput {
  const isGlass = Ni > 0 && Ni !== 1;
  return {
    type: 'blinn-phong',
    albedo: maps.Kd ? texels(maps.Kd) : (Kd ?? 0),
    specular: Ks,
    exponent: Ns,
    ambient: Ka,
    glow: Ke,
    // On glass, cuvcuv's `d` is the share that is refracted; elsewhere it is the share that is not see-through.
    dissolve: isGlass ? 1 - d : d,
    ior: isGlass ? Ni : 1,
    twoSided: isGlass,
    normalMap: maps.bump && normalMap(maps.bump, placement),
  };
}
