import type { Command } from 'commander';
import type { RenderOptions } from '../index.js';
import type { Logger } from './logger.js';
import * as parse from './parsers.js';

/** As commander hands them over: the library's options, but for the repeatable flags' singular names. */
export interface Flags extends Omit<RenderOptions, 'outputs' | 'aovs' | 'parameters'> {
  readonly output?: string[];
  readonly aov?: RenderOptions['aovs'];
  readonly define?: RenderOptions['parameters'];
  readonly verbose?: boolean;
  readonly quiet?: boolean;
}

export function optionsOf({ output, aov, define, verbose, quiet, ...same }: Flags, log: Logger): RenderOptions {
  return {
    ...same,
    outputs: output,
    aovs: aov,
    parameters: define,
    onWarning: (problem) => log.warn(problem),
    onIntegrator: ({ reason }) => log.info(reason),
    // Even when quiet, since the page cannot be found without it.
    onView: (url) => console.error(`live view: ${url}`),
  };
}

export function withLogFlags(command: Command): Command {
  return command
    .option('-v, --verbose', 'also print rounds, counters and stack traces')
    .option('-q, --quiet', 'print only errors');
}

export function withSceneFlags(command: Command): Command {
  return command
    .option('--size <WxH>', 'the resolution', parse.wholes('WxH', 'x'))
    .option('--crop <X,Y,W,H>', 'render only this window of the image', parse.wholes('X,Y,W,H', ','))
    .option('--spp <N>', 'stop at N samples per pixel, counting those in a resumed checkpoint', parse.count)
    .option('--rounds <N>', 'stop after N rounds', parse.count)
    .option('--round-spp <N>', 'samples per pixel in one round', parse.count)
    .option('--time <90s|10m|2h>', 'stop this long after the first ray', parse.duration)
    .option('-t, --timed <MINUTES>', 'render at least this long, then finish the round', parse.positive)
    .option('--noise <X>', 'stop when the estimated relative error is under X', parse.positive)
    .option(
      '--adaptive [THRESHOLD]',
      'stop sampling each pixel at this relative error, by default 0.02',
      parse.orBare(parse.positive),
    )
    .option(
      '--integrator <NAME>',
      'auto (a short pilot chooses), path, guided, light, bdpt, photon, sppm, vcm, pssmlt, mmlt, mlt, whitted, ao or normals',
    )
    .option(
      '--max-depth <N>',
      'the most segments in a path: 1 shows only emitters, 2 adds direct light, -1 is unlimited',
      parse.whole,
    )
    .option('--sampler <NAME>', 'sobol, stratified or independent')
    .option('--filter <NAME>', 'the pixel filter: box, tent, gaussian, mitchell or lanczos')
    .option('--set <KEY=VALUE>', 'set any field of the native scene; repeatable', parse.settings)
    .option(
      '--define <NAME=VALUE>',
      'set a Mitsuba $ parameter, the time of an animation, or a glTF’s animation, camera, scene, variant or memory; repeatable',
      parse.parameters,
    )
    .option('--env <FILE>', 'light the scene with this environment map, or with “daylight”')
    .option('--transparent', 'hide the sky, keep its light, and write alpha')
    .option('--no-transparent', 'show the sky, whatever the scene says')
    .option('--shutter <FRACTION>', 'motion blur: the share of a frame for which the shutter is open', parse.number)
    .option('--studio', 'add the studio to a model file, even if its own lamps light it')
    .option('--no-studio', 'light a model file by its own lamps alone')
    .option('--no-ground', 'no ground under a bare model')
    .option('--up <AXIS>', 'the axis along which a model file stands: x, y, z, -x, -y or -z')
    .option('--seed <N>', 'the random seed', parse.whole)
    .option(
      '--aov <LIST>',
      'EXR layers: z, position, surface-normal, uv, motion, id, cryptomatte, diffuse, specular, transmission, volume, emission, lights, albedo, normal, depth, variance, samples',
      parse.words,
    );
}

function withPostFlags(command: Command): Command {
  return command
    .option(
      '--post <SPEC>',
      'add a post-processor: a built-in (denoise, resize=640x360) or a module (./grain.mjs); repeatable',
      parse.repeated,
    )
    .option('-s, --exposure <X|auto>', 'multiply the image', parse.exposure)
    .option('--half', 'write EXR files with 16-bit floats')
    .option('--bit-depth <8|16>', 'the bits of each channel in a PNG; with 16, an AVIF has 10', parse.count)
    .option('--threads <N>', 'the number of threads; 0 uses all cores, and -N leaves N free', parse.whole);
}

export function withPictureFlags(command: Command): Command {
  return withPostFlags(withSceneFlags(command))
    .option('-o, --output <FILE>', 'write this file in place of the scene’s own outputs; repeatable', parse.repeated)
    .option('-D, --output-dir <DIR>', 'the folder for the scene’s own outputs', '.')
    .option('-p, --preview', 'render a quarter of the width and height with half the samples, to *.preview.*');
}

export function withRenderFlags(command: Command): Command {
  return withLogFlags(
    withPictureFlags(command)
      .option('--checkpoint <FILE>', 'save the render’s state in this file, and resume from it if it exists')
      .option(
        '--resume',
        'resume as by default, but report a missing checkpoint, and keep frames that cannot be verified',
      )
      .option('--restart', 'start over, replacing the checkpoint or the finished frames')
      .option('--view [PORT]', 'show the render on a live page; by default on any free port', parse.orBare(parse.whole))
      .option('--farm <URL>', 'render on the workers of the farm at redis://HOST:PORT')
      .option('--farm-wait <90s|10m>', 'how long to wait for a worker or for Redis', parse.duration)
      .option('--stats <FILE>', 'write statistics as JSON'),
  );
}

export function withStoredFlags(command: Command): Command {
  return withLogFlags(
    withPostFlags(command).requiredOption('-o, --output <FILE>', 'write this file; repeatable', parse.repeated),
  );
}
