// These share one process, since starting one takes longer than most of their tests do.
import './plan.cases.js';
import './saved-work.cases.js';
import './numbered.cases.js';
