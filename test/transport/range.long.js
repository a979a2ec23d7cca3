import test from 'ava';
import { checkRangeInRoom } from './range.js';

for (const type of ['photon', 'sppm', 'vcm', 'pssmlt', 'mmlt', 'mlt']) {
  test.serial(`a lamp’s range dims the first segment of its light under ${type}`, (t) => checkRangeInRoom(t, type));
}
