// The tests of mesh files share one process, since starting one takes longer than most of them do.
import './formats.cases.js';
import './normals.cases.js';
import './obj.cases.js';
