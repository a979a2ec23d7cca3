// Node 20 inlines no WebAssembly calls, and AssemblyScript only the tiniest. This second pass gains 5 to 10%.
import { readFile, writeFile } from 'node:fs/promises';
import binaryen from 'assemblyscript/binaryen';

/** In Binaryen's units, about one an instruction. Larger ones measured no faster. */
const SIZES = { always: 60, leaf: 120, singleCaller: 400 };
const FEATURES = [
  'SIMD128',
  'Atomics',
  'BulkMemory',
  'BulkMemoryOpt',
  'SignExt',
  'NontrappingFPToInt',
  'MutableGlobals',
];

export async function inlineFurther(file) {
  const module = binaryen.readBinary(await readFile(file));
  module.setFeatures(FEATURES.reduce((all, name) => all | binaryen.Features[name], 0));
  // Function names stay, for profilers.
  binaryen.setDebugInfo(true);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(SIZES.always);
  binaryen.setFlexibleInlineMaxSize(SIZES.leaf);
  binaryen.setOneCallerInlineMaxSize(SIZES.singleCaller);
  module.runPasses(['inlining-optimizing']);
  module.optimize();
  await writeFile(file, module.emitBinary());
  module.dispose();
}
