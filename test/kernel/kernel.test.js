// These share one process, since starting one takes longer than most of their tests do.
import './elementary.cases.js';
import './sobol.cases.js';
import './specialize.cases.js';
import './switches.cases.js';
import './thread-jumps.cases.js';
import './unknown-kinds.cases.js';
