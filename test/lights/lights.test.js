// These share one process, since starting one takes longer than most of their tests do.
import './changed.cases.js';
import './choice.cases.js';
import './dark-triangles.cases.js';
import './emitters.cases.js';
import './masks.cases.js';
import './packing.cases.js';
import './renderings.cases.js';
import './skies.cases.js';
import './targets.cases.js';
