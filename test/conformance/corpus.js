import assert from 'node:assert';
import { readdirSync } from 'node:fs';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { readImage, render } from 'lumenflow';
import { convertScene } from '../../dist/stages/convert-scene.js';
import { attempt } from '../loading/support.js';
import { bitsOf, mean, regionMeans } from '../support/frames.js';

/** The path tracer keeps this quick whatever a scene names, but these two need their own to show anything. */
const tiny = (name) => ({
  size: [24, 16],
  spp: 2,
  threads: 1,
  ...(!/^(cuvcuv|nori)/.test(name) && { integrator: 'path' }),
});

/** One of each format, with textures, media or several materials where the corpus has them. */
const CONVERTED = [
  'atrc/cornell-box/cornell_box.json',
  'cuvcuv/course/ellipsoids.test',
  'gltf/pbr-sphere/sphere.gltf',
  '../corpus-next/gltf/AnisotropyBarnLamp/AnisotropyBarnLamp.gltf',
  '../corpus-next/gltf/TextureTransformMultiTest/TextureTransformMultiTest.glb',
  '../corpus-next/gltf/VertexColorTest/VertexColorTest.glb',
  'meshes/obj/spider.obj',
  'mitsuba06/volumetric-caustic/scene.xml',
  'mitsuba3/veach-ajar/scene.xml',
  'nori/cbox/cbox.xml',
  'rgk/rubiks/rubiks-bump.json',
  'tungsten/cornell-box/scene.json',
];

function scenesIn(corpus) {
  const names = readdirSync(corpus, { recursive: true }).map((name) => name.replaceAll('\\', '/'));
  const isModel = (name) => name.startsWith('meshes/') && /\.(obj|ply|stl)(\.gz)?$/i.test(name);
  return names.filter((name) => /\.(json|xml|test|gltf|glb)$/.test(name) || isModel(name)).sort();
}

async function rendersSomething(corpus, name) {
  const frame = await render(join(corpus, name), tiny(name));
  assert(frame.color.every(Number.isFinite) && mean(frame) > 0, 'the picture is black or not finite');
}

async function convertsExactly(corpus, name) {
  const folder = await mkdtemp(join(tmpdir(), 'lumenflow-'));
  try {
    const [original, converted] = [join(corpus, name), join(folder, 'scene.json')];
    // The camera that is written fits the film, so the film must be the one that is rendered.
    for (const [path, content] of convertScene(await attempt(original, { size: tiny(name).size }), converted)) {
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, content);
    }
    assert.equal(bitsOf(await render(converted, tiny(name))), bitsOf(await render(original, tiny(name))));
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** As for the references, a region's error is measured against its mean plus a tenth of the picture's. */
async function agreesWithTungsten(folder, settings) {
  const reference = await readImage(join(folder, 'TungstenRender.exr'));
  const size = [128, Math.round((128 * reference.height) / reference.width)];
  const frame = await render(join(folder, 'scene.xml'), { size, filter: 'box', sampler: 'sobol', ...settings });
  const due = regionMeans(reference, 4, 4);
  const errors = regionMeans(frame, 4, 4).map(
    (seen, at) => Math.abs(seen - due[at]) / (due[at] + 0.1 * mean(reference)),
  );
  const note = `the worst region is ${(100 * Math.max(...errors)).toFixed(1)}% off`;
  assert(Math.max(...errors) <= 0.08, note);
  return note;
}

const SETTINGS = {
  'cornell-box': { spp: 16 },
  // Converged, every integrator is nearly 8% above the reference around the glass teapot.
  'veach-ajar': { spp: 256 },
  // One firefly of the path tracer's can move a region by a third.
  'veach-bidir': { spp: 64, integrator: 'bdpt' },
  // Tungsten's edition has direct light alone.
  'veach-mis': { spp: 64, set: { 'integrator.maxDepth': 2 } },
};

export default (sharedDir) => {
  const corpus = join(sharedDir, 'corpus');
  return [
    ...scenesIn(corpus).map((name) => ({ name: `${name} renders`, run: () => rendersSomething(corpus, name) })),
    ...CONVERTED.map((name) => ({
      name: `${name} converts to the same bits`,
      run: () => convertsExactly(corpus, name),
    })),
    ...Object.entries(SETTINGS).map(([name, settings]) => ({
      name: `mitsuba3/${name} agrees with Tungsten`,
      run: () => agreesWithTungsten(join(corpus, 'mitsuba3', name), settings),
    })),
  ];
};
