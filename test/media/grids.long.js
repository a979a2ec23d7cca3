import { EXAMPLES, isLong, testAgainstQuadrature } from './examples.js';

for (const index of EXAMPLES.Grid.keys()) if (isLong('Grid', index)) testAgainstQuadrature('Grid', index);
