import { IntegratorKind, Layout } from '../../runtime/layout.generated.js';
import type { Schedule } from '../schedule.js';

export const normals: Schedule<'normals'> = {
  hasPixelVariance: true,
  pack: ({ heap }, { integrator }) =>
    heap.create(Layout.NormalColors, { kind: IntegratorKind.Normals, absolute: integrator.mapping === 'absolute' }),
};
