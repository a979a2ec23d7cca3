// The tests of glTF share one process, since starting one takes longer than most of them do.
import './gltf.cases.js';
import './gltf-images.cases.js';
import './gltf-limits.cases.js';
import './gltf-materials.cases.js';
import './gltf-nodes.cases.js';
import './gltf-pointers.cases.js';
import './gltf-render.cases.js';
import './gltf-vertices.cases.js';
