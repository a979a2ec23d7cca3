// These share one process, since starting one takes longer than most of their tests do.
import './contribute.cases.js';
import './film.cases.js';
import './options.cases.js';
import './path.cases.js';
import './path-core.cases.js';
import './precision.cases.js';
import './range.cases.js';
import './specular-connections.cases.js';
import './splitting.cases.js';
import './subsurface.cases.js';
