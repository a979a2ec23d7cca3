// A post-processor of your own, between two built-in ones: haze that thickens with distance.
//   node examples/post-processor.js [SCENE]
import { fileURLToPath } from 'node:url';
import { render } from 'lumenflow';

const [scene = fileURLToPath(new URL('../fixtures/cornell-box.json', import.meta.url))] = process.argv.slice(2);

function haze({ density, tint }) {
  const step = (frame) => {
    const color = frame.color.map((value, at) => {
      // A depth of 0 means that the ray met nothing.
      const clarity = Math.exp(-density * (frame.depth[Math.floor(at / 3)] || Infinity));
      return clarity * value + (1 - clarity) * tint[at % 3];
    });
    return { ...frame, color };
  };
  // This makes the render record the layer.
  return Object.assign(step, { needs: ['depth'] });
}

await render(scene, {
  spp: 16,
  post: ['denoise', haze({ density: 0.1, tint: [0.2, 0.3, 0.5] }), { type: 'bloom' }],
  outputs: ['haze.png'],
});
console.log('wrote haze.png');
