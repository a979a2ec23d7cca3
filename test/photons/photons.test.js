// These share one process, since starting one takes longer than most of their tests do.
import './light.cases.js';
import './maps.cases.js';
import './search.cases.js';
