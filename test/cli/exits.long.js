// No exit is silent, and a flag whose value is optional does not take the scene for it.
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import test from 'ava';
import { project, SMALL } from '../files/support.js';
import { until } from '../support/command.js';
import { needs } from '../support/needs.js';

const FAULTS = {
  'calls exit': 'export default () => process.exit(0);',
  'never finishes loading': 'await new Promise(() => {});',
  'throws from a timer': 'export default () => new Promise(() => setTimeout(() => { throw new Error("oops"); }));',
};

for (const [what, source] of Object.entries(FAULTS)) {
  test.serial(`a post-processor that ${what} ends the command with status 1 and one line`, async (t) => {
    const { at, run } = await project(t);
    writeFileSync(at('step.mjs'), source);
    const { code, stderr } = await run('post sky.pfm --post ./step.mjs -o out.png');
    t.is(code, 1);
    t.regex(stderr, /^error: .+\n$/);
  });
}

test.serial('--view and --adaptive may come just before the scene', async (t) => {
  const { succeeds, isRefused } = await project(t);
  t.regex((await succeeds(`render --view scene.json ${SMALL} --spp 1`)).stderr, /live view: http/);
  await succeeds(`render --adaptive scene.json ${SMALL} --spp 1 --view 0`);
  await succeeds(`animate --view scene.json ${SMALL} --spp 1 --orbit --frames 1 -o %d.png`);
  await isRefused('render --view 70000 scene.json', /at most 65535/);
});

needs('mkfifo')('a pipe that nobody reads does not keep a second Ctrl-C from ending the command', async (t) => {
  const { at, run } = await project(t);
  execFileSync('mkfifo', [at('pipe.png')]);
  const running = run(`render scene.json ${SMALL} --spp 1 -o first.png -o pipe.png`);
  await until(() => existsSync(at('first.png')));
  const pressing = setInterval(() => running.child.kill('SIGINT'), 300);
  t.teardown(() => clearInterval(pressing));
  t.like(await running, { code: 130, stderr: 'interrupted\n' });
});
