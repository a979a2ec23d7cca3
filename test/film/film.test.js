// These share one process, since starting one takes longer than most of their tests do.
import './checkpoint-format.cases.js';
import './grouping.cases.js';
import './sums.cases.js';
