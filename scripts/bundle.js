// Joins the modules of the command and of the background thread into a few files.
// Loading hundreds one by one would take longer than a small render.

import { copyFile, readFile, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { build } from 'esbuild';

const FOLDER = 'dist/bin';

const folderOf = (name) => dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));

/** Packages that each thread needs at once, and of whose dozens of modules we use a few functions. */
const INLINED = ['fp-ts', 'io-ts'];

/** Their ES modules, from which what is unused can be left out. Any other package stays where it is installed. */
const inlinePackages = {
  name: 'inline-packages',
  setup({ onResolve }) {
    onResolve({ filter: new RegExp(`^(${INLINED.join('|')})(/|$)`) }, ({ path }) => {
      const [name, , file = 'index'] = path.split('/');
      return { path: join(folderOf(name), 'es6', `${basename(file, '.js')}.js`), sideEffects: false };
    });
  },
};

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
    plugins: [inlinePackages, keepModuleUrls],
    logLevel: 'error',
  });
  for (const name of INLINED) await copyFile(join(folderOf(name), 'LICENSE'), join(FOLDER, `${name}.LICENSE`));
}
