// These share one process, since starting one takes longer than most of their tests do.
import './back-to-back.cases.js';
import './first-contacts.cases.js';
import './instances.cases.js';
import './motion.cases.js';
import './parallel-build.cases.js';
import './patches.cases.js';
import './spatial-splits.cases.js';
import './surface.cases.js';
import './trace.cases.js';
