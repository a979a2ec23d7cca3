// These share one process, since starting one takes longer than most of their tests do.
import './adaptive.cases.js';
import './gaps.cases.js';
import './guided.cases.js';
import './media.cases.js';
import './mixture.cases.js';
import './stored.cases.js';
