// These share one process, since starting one takes longer than most of their tests do.
import './decisions.cases.js';
import './renders.cases.js';
import './settings.cases.js';
