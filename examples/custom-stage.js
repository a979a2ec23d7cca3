// A stage of your own in the pipeline: a clay render of a scene of any format, to judge its light and shapes.
//   node examples/custom-stage.js [SCENE]
import { fileURLToPath } from 'node:url';
import { decodeScene, render } from 'lumenflow';

const [source = fileURLToPath(new URL('../fixtures/cornell-box.json', import.meta.url))] = process.argv.slice(2);

// Stages pass on decoded values, which have every default filled in.
const { clay } = (await decodeScene({ materials: { clay: { type: 'lambert', albedo: 0.6, twoSided: true } } })).scene
  .materials;

async function decodeAsClay(...args) {
  const loaded = await decodeScene(...args);
  const { scene } = loaded;
  const paint = (worn) => ((typeof worn === 'string' ? scene.materials[worn] : worn)?.emission ? worn : clay);
  const repaint = (shape) => {
    if (shape.type === 'instance' || shape.emission) return shape;
    return shape.materials
      ? { ...shape, materials: shape.materials.map(paint) }
      : { ...shape, material: paint(shape.material) };
  };
  const prototypes = Object.fromEntries(
    Object.entries(scene.prototypes).map(([name, shapes]) => [name, shapes.map(repaint)]),
  );
  return { ...loaded, scene: { ...scene, prototypes, shapes: scene.shapes.map(repaint) } };
}

await render(source, { spp: 32, stages: { decodeScene: decodeAsClay }, outputs: ['clay.png'] });
console.log('wrote clay.png');
