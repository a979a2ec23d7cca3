// Generates the switches, compiles the kernel (unless it is unchanged) and the TypeScript, and bundles the command.
//   --probes  also compile the kernel with test/probes, for tests that call its parts
//   --quick   skip optimisation: the same bits, slower to run and faster to build
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleCommand } from './bundle.js';
import { FAMILIES } from './families.js';
import { generateSwitches, ModelError } from './switches.js';
import { copyDecoders } from './vendor.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const KERNEL = 'dist/runtime/kernel.wasm';
const LAYOUT = 'src/runtime/layout.generated.ts';
// Imports each source, so that the layout also has the records that only the host refers to.
const EVERY_FILE = 'build/every-file.ts';
// No relaxed SIMD: its results differ between machines.
const FLAGS = `--runtime stub --importMemory --noExportMemory --sharedMemory --initialMemory 16 --maximumMemory 65536
  --enable simd,threads --use abort= --disableWarning 112 --noAssert --debug`.split(/\s+/);
const quick = process.argv.includes('--quick');

async function sourcesIn(folder) {
  const names = await readdir(folder, { recursive: true });
  const paths = names.filter((name) => name.endsWith('.ts')).map((name) => `${folder}/${name.replaceAll('\\', '/')}`);
  return paths.sort();
}

async function digest(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update((await readFile(file, 'utf8')).replaceAll('\r', ''));
  return hash.digest('hex').slice(0, 12);
}

async function compile(entries, outFile, optimisation) {
  const { default: asc } = await import('assemblyscript/asc');
  const { describeKernel, recordsOf } = await import('./kernel-layout.js');
  const { maskFeatures } = await import('./features.js');
  const { checkNames, keepColdCalls } = await import('./inline.js');
  let program;
  let description;
  const transform = {
    afterInitialize(initialized) {
      program = initialized;
    },
    afterCompile(module) {
      checkNames(module);
      keepColdCalls(module);
      description = describeKernel(
        program,
        entries.map((entry) => entry.replace(/\.ts$/, '')),
        optimisation === '-O0' ? [] : maskFeatures(module, program, recordsOf(program)),
      );
    },
  };
  const options = { stderr: process.stderr, transforms: [transform] };
  const { error } = await asc.main([...entries, EVERY_FILE, '--outFile', outFile, optimisation, ...FLAGS], options);
  if (error) {
    console.error(error.message);
    process.exit(1);
  }
  return description;
}

async function unlessFresh(name, key, products, build) {
  const stamp = `build/${name}.stamp`;
  if ([stamp, ...products].every(existsSync) && (await readFile(stamp, 'utf8')) === key) return;
  await build();
  await writeFile(stamp, key);
}

await mkdir('build', { recursive: true });
try {
  await generateSwitches(FAMILIES, await sourcesIn('src/kernel'));
} catch (error) {
  console.error(error instanceof ModelError ? error.message : error);
  process.exit(1);
}
const sources = await sourcesIn('src/kernel');
await writeFile(EVERY_FILE, sources.map((file) => `import '../${file.replace(/\.ts$/, '')}';\n`).join(''));
const entries = sources.filter((file) => file.endsWith('/exports.ts'));
const version = await digest(sources);
const recipe = await digest([
  'scripts/build.js',
  'scripts/features.js',
  'scripts/inline.js',
  'scripts/thread-jumps.js',
  'scripts/pool-constants.js',
  'scripts/kernel-layout.js',
]);

await unlessFresh('kernel', `${version} ${recipe} ${quick}`, [KERNEL, LAYOUT], async () => {
  const { layoutSource } = await import('./kernel-layout.js');
  await writeFile(LAYOUT, layoutSource(await compile(entries, KERNEL, quick ? '-O0' : '-O3'), version));
  if (!quick) await (await import('./inline.js')).inlineFurther(KERNEL);
});

if (process.argv.includes('--probes')) {
  const probes = await sourcesIn('test/probes');
  await unlessFresh('probes', `${version} ${recipe} ${await digest(probes)}`, ['build/probes.wasm'], async () => {
    const description = await compile([...entries, ...probes], 'build/probes.wasm', '-O0');
    await writeFile('build/probes.json', JSON.stringify(description));
  });
}

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
try {
  execFileSync(process.execPath, [join(typescript, 'bin/tsc')], { stdio: 'inherit' });
} catch {
  process.exit(1);
}
await copyDecoders();
await bundleCommand();
