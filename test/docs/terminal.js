// Runs a page's commands as its reader would, but with few pixels and samples so that they finish quickly.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findOidn } from '../../dist/stages/post-process/oidn/library.js';
import { watch } from '../support/child.js';
import { MAIN, until } from '../support/command.js';
import { freePort, started } from '../support/redis.js';

const MAX_SPP = 16;
const PORTS = /(?<=--port |--view |127\.0\.0\.1:)\d+/g;

/** The words of a command, with their quotes taken off. */
const wordsOf = (command) =>
  command.match(/(?:"[^"]*"|'[^']*'|\S)+/g).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));

const valuesOf = (flag, args) => args.filter((_, index) => args[index - 1] === flag);

const isLive = (args) => args[0] === 'view' || args.includes('--view');

/** Flags that make a command cheap. They go after the page's own flags, which are therefore still parsed and checked. */
function shrinking(args) {
  if (!['render', 'animate', 'view'].includes(args[0])) return [];
  const has = (flag) => args.includes(flag);
  const isShort = valuesOf('--spp', args)[0] <= MAX_SPP || has('--rounds');
  // The run must end by its sample count, since under a time limit a busy machine might not finish one pass.
  const stop = [...(isShort ? [] : ['--spp', '2']), ...(has('--time') ? ['--time', '1h'] : [])];
  return [
    ...(has('--size') || has('--crop') || has('--debug-pixel') ? [] : ['--size', '16x12']),
    ...(has('--view') ? [] : stop),
    ...(args[0] === 'animate' ? ['--frames', '2'] : []),
    ...(args.some((arg) => arg.startsWith('integrator.photons=')) ? ['--set', 'integrator.photons=1000'] : []),
  ];
}

/** Starts a server that runs until the test ends, and waits until its output matches `ready`. */
async function serve(t, ready, program, args, options) {
  const server = await started(spawn(program, args, options), ready);
  t.teardown(() => server.stop());
}

/** Resolves to its URL. */
async function startRedis(t, args, options) {
  const [port] = valuesOf('--port', args);
  t.truthy(port, 'a page must give Redis a port, for the test to replace');
  await serve(t, /ready to accept connections/i, 'redis-server', [...args, '--bind', '127.0.0.1'], options);
  return `redis://127.0.0.1:${port}`;
}

/** It waits for the second picture, since the first of `view` is a small preview, and stopping then replaces no file. */
async function stopAfterWholePass(running) {
  const address = () => /http:\/\/127\.0\.0\.1:\d+\/\w+/.exec(running.output())?.[0];
  const pictures = async () => (await (await fetch(`${address()}/status`)).json()).picture;
  await until(async () => running.hasEnded() || (address() && (await pictures()) >= 2));
  if (!running.hasEnded()) await fetch(`${address()}/stop`, { method: 'POST' });
}

/** The process must exit with status 0 and print no warning. If it is `live`, "Stop and save" is pressed on its page. */
export async function runNode(t, label, args, { live, ...options }) {
  const running = watch(spawn(process.execPath, args, options));
  t.teardown(() => running.stop());
  if (live) await stopAfterWholePass(running);
  const { code, stdout, stderr } = await running.ended;
  t.is(code, 0, `${label}\n${stderr}`);
  t.notRegex(stderr, /warning:/, label);
  return stdout;
}

async function runLumenflow(t, command, args, options) {
  if (args[0] === 'worker') return serve(t, / serves /, process.execPath, [MAIN, ...args], options);
  const stdout = await runNode(t, command, [MAIN, ...args, ...shrinking(args)], { ...options, live: isLive(args) });
  for (const output of valuesOf('-o', args)) {
    const firstFile = output.replace(/%0?(\d*)d/, (_, digits) => '0'.repeat(digits || 1));
    const isThere = output === '-' ? stdout.startsWith('YUV4MPEG2') : existsSync(join(options.cwd, firstFile));
    t.true(isThere, `${command} wrote no ${output}`);
  }
}

/** Runs commands one after another. Each port that they name becomes a free one, and a pipe's reader is the test. */
export async function runCommands(t, commands, cwd) {
  const ports = {};
  for (const port of new Set(commands.join('\n').match(PORTS))) ports[port] = await freePort();
  const farms = [];
  for (const command of commands) {
    const words = wordsOf(command.replace(PORTS, (port) => ports[port]).replace(/^npx | \| .*/g, ''));
    const env = words[0].startsWith('LUMENFLOW_OIDN=') ? { LUMENFLOW_OIDN: findOidn() } : undefined;
    const [program, ...args] = words.slice(env ? 1 : 0);
    const options = { cwd, env: { ...process.env, ...env } };
    for (const url of args.filter((arg) => arg.includes('://'))) {
      t.true(farms.includes(url), `"${command}" names a server that its page did not start`);
    }
    if (program === 'lumenflow') await runLumenflow(t, command, args, options);
    else if (program === 'redis-server') farms.push(await startRedis(t, args, options));
    else t.fail(`no rule runs "${command}" or leaves it out`);
  }
}
