#!/usr/bin/env node
import { exitOnInterruption, failOnSilentExit, markExplained, watchStandardStreams } from './exit.js';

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
