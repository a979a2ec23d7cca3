// These share one process, since starting one takes longer than most of their tests do.
import './portals.cases.js';
import './resampling.cases.js';
import './rooms.cases.js';
