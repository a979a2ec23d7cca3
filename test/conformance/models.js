import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { render } from 'lumenflow';

const MODEL = /\.(obj|ply|stl|gltf|glb)(\.gz)?$/i;

const FOLDERS = ['corpus/meshes', 'corpus/gltf', 'corpus-next/gltf'];

/** Each model opens on its own and is seen, lit. A glTF file gives no warning, as they use only ratified extensions. */
export default function models(shared) {
  const paths = FOLDERS.flatMap((folder) =>
    readdirSync(join(shared, folder), { recursive: true })
      .filter((name) => MODEL.test(name))
      .map((name) => join(folder, name)),
  );
  return paths.sort().map((path) => ({
    name: path,
    async run() {
      const warnings = [];
      const { color, depth } = await render(join(shared, path), {
        size: [64, 48],
        spp: 4,
        aovs: ['depth'],
        threads: 1,
        // The ground would count as a part of the model.
        ground: false,
        onWarning: ({ message }) => warnings.push(message),
      });
      if (/\.(gltf|glb)$/.test(path)) assert.deepEqual(warnings, []);
      const seen = [...depth.keys()].filter((pixel) => depth[pixel] > 0);
      const brightest = (pixel) => Math.max(...color.subarray(3 * pixel, 3 * pixel + 3));
      const brightness = seen.reduce((sum, pixel) => sum + brightest(pixel), 0) / seen.length;
      assert(color.every(Number.isFinite), 'some pixels are not finite');
      assert(seen.length > 0.02 * depth.length, `the model covers only ${seen.length} pixels`);
      assert(brightness > 0.02, `the model's mean brightness is only ${brightness}`);
      return `covers ${Math.round((100 * seen.length) / depth.length)}% at ${brightness.toFixed(2)}`;
    },
  }));
}
