import { Command } from 'commander';
import { check, describeProblem, InputError, type SceneReport } from '../../index.js';
import { type Flags, optionsOf, withLogFlags, withSceneFlags } from '../flags.js';
import { counted, Logger, printable } from '../logger.js';

const rounded = (values: readonly number[]): number[] => values.map((value) => Number(value.toPrecision(5)));
const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MiB`;

function describeBounds(bounds: SceneReport['bounds']): string {
  if (!bounds) return 'none';
  const { min, max } = bounds;
  const size = max.map((value, axis) => value - min[axis]);
  return `(${rounded(min).join(', ')}) to (${rounded(max).join(', ')}); size ${rounded(size).join(' x ')}`;
}

function describeReport(file: string, report: SceneReport): string {
  const { shapes, triangles, instances, materials, textures, lights, memory } = report;
  const counts = {
    shape: shapes,
    triangle: triangles,
    instance: instances,
    material: materials,
    texture: textures,
    light: lights,
  };
  const contents = Object.entries(counts).map(([noun, count]) => counted(count, noun));
  return [
    `${file}: ok: ${contents.join(', ')}`,
    `  bounds:  ${describeBounds(report.bounds)}`,
    `  memory:  ${mebibytes(memory.kernel)} in the kernel, with ${mebibytes(memory.textures)} of textures; ${mebibytes(memory.meshes)} of meshes`,
    `  picture: ${report.width}x${report.height}, ${report.integrator}${report.studio ? ', lit by the studio' : ''}`,
  ].join('\n');
}

async function run(file: string, { json, ...flags }: Flags & { readonly json?: boolean }): Promise<void> {
  const log = new Logger(flags);
  const warnings: string[] = [];
  const report = await check(file, {
    ...optionsOf(flags, log),
    onWarning(problem) {
      warnings.push(describeProblem(problem));
      log.warn(problem);
    },
  }).catch((error) => {
    const errors = error instanceof InputError ? error.problems.map(describeProblem) : [String(error)];
    if (json) console.log(JSON.stringify({ ok: false, errors, warnings }));
    throw error;
  });
  if (json) console.log(JSON.stringify({ ok: true, ...report, errors: [] }));
  else if (!flags.quiet) console.log(printable(describeReport(file, report)));
}

export const checkCommand = withLogFlags(withSceneFlags(new Command('check')))
  .description('load everything, and report the bounds, counts, memory and each problem, without rendering')
  .argument('<scene>')
  .option('--json', 'print the report, or the errors, as one JSON object on standard output')
  .action(run);
