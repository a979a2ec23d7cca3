import { testRadiances } from '../transport/known-radiance.js';
import { CASES } from './scenes.js';

testRadiances(CASES);
