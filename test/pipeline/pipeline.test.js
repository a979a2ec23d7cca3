// These share one process, since starting one takes longer than most of their tests do.
import './cleanup.cases.js';
import './noise.cases.js';
import './own-pipe.cases.js';
import './scope.cases.js';
import './spaces.cases.js';
import './stages.cases.js';
import './stopping.cases.js';
