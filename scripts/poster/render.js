// Renders the README's picture, in about a quarter of an hour on two cores: npm run poster [-- SAMPLES]
// It needs Open Image Denoise.
import { fileURLToPath } from 'node:url';
import { render } from 'lumenflow';
import { POSTER } from './scene.js';

await render(POSTER, {
  spp: Number(process.argv[2] ?? 96),
  post: ['oidn', 'tonemap=neutral'],
  outputs: [fileURLToPath(new URL('../../docs/images/poster.jpg', import.meta.url))],
});
