import { LONG_CASES, testRadiances } from './known-radiance.js';

testRadiances(LONG_CASES);
