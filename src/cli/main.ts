#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { exitOnInterruption, failOnSilentExit, markExplained, watchStandardStreams } from './exit.js';

// V8 would collect the whole heap for every 8 MB of photons or splats, which takes a sixth of the threads' time.
setFlagsFromString('--heap-growing-percent=300');

failOnSilentExit();
watchStandardStreams();
exitOnInterruption();

// The rest takes a moment to load, in which a signal must be answered too.
const { explain, runProgram } = await import('./program.js');

process.on('uncaughtException', (error) => {
  markExplained();
  process.exit(explain(error));
});

await runProgram(process.argv.slice(2)).catch((error) => {
  process.exitCode = explain(error);
});
markExplained();
