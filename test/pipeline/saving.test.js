// These share one process, since starting one takes longer than most of their tests do.
import './checkpoint.cases.js';
import './corrections.cases.js';
import './failures.cases.js';
import './leftovers.cases.js';
import './stored.cases.js';
