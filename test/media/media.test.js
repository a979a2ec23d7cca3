// These share one process, since starting one takes longer than most of their tests do.
import './dense.cases.js';
import './medium.cases.js';
import './phase.cases.js';
