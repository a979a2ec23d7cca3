import { defaulted, optional, required } from '../codec/codec.js';
import { checked, list, record } from '../codec/composites.js';
import { flag, vec3 } from '../codec/leaves.js';
import { cross, length, subtract } from '../matrix.js';
import { lightGroup as group, samplingWeight as weight } from './texture.js';

const portal = checked(
  record('An opening that the light comes in through, such as a window. It is no surface.', {
    corners: required(list(vec3), 'Its four corners in the scene’s space, in order around it, either way.'),
  }),
  ({ corners }) => {
    if (corners.length !== 4) return ['corners', `expected 4 entries, found ${corners.length}`];
    const [a, b, c, d] = corners;
    return length(cross(subtract(c, a), subtract(d, b))) > 0
      ? undefined
      : ['corners', 'they enclose no area; give them in order around the opening'];
  },
);

/** The fields that distant lights share. */
export const skyFields = {
  visible: defaulted(flag, true, 'If false, the camera sees the scene’s `background` in its place.'),
  portals: optional(list(portal), 'Openings to sample the distant lights through. They change only the noise.'),
  findPortals: defaulted(flag, true, 'If false on any light, no portals are looked for besides those that are listed.'),
  weight,
  group,
};
