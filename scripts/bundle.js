// Joins the modules of the command and of the background thread into a few files.
// Loading hundreds one by one would take longer than a small render.
import { readFile, rm } from 'node:fs/promises';
import { relative, resolve } from 'node:path';
import { build } from 'esbuild';

const FOLDER = 'dist/bin';

/** Modules find the kernel and their workers relative to themselves, so each keeps the URL that it had. */
const keepModuleUrls = {
  name: 'keep-module-urls',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, async ({ path }) => {
      const place = JSON.stringify(relative(resolve(FOLDER), path).replaceAll('\\', '/'));
      const source = await readFile(path, 'utf8');
      return { contents: source.replaceAll('import.meta.url', `new URL(${place}, import.meta.url).href`) };
    });
  },
};

export async function bundleCommand() {
  await rm(FOLDER, { recursive: true, force: true });
  await build({
    entryPoints: { lumenflow: 'dist/cli/main.js', background: 'dist/stages/background/worker.js' },
    outdir: FOLDER,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins: [keepModuleUrls],
    logLevel: 'error',
  });
}
