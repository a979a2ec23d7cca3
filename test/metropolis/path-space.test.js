// These share one process, so that the probes are compiled once.
import './manifold.cases.js';
import './mutations.cases.js';
