import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { matchCheck } from '../support/references.js';

/** Their light is all but out of reach from the camera's end. */
const BIDIRECTIONAL_ONLY = ['ajar-door', 'volumetric-caustic', 'water-caustic'];

/** With splitting, these cost what the rule's 256 samples a pixel do. */
const PASSES = 128;

export default (shared) =>
  readdirSync(join(shared, 'references'), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !BIDIRECTIONAL_ONLY.includes(entry.name))
    .map(({ name }) => matchCheck(shared, name, { integrator: 'path', spp: PASSES }));
