// These share one process, since starting one takes longer than most of their tests do.
import './culling.cases.js';
import './dispersion.cases.js';
import './nesting.cases.js';
