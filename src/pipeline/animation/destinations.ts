import { existsSync } from 'node:fs';
import { InputError } from '../../domain/errors.js';
import type { Frame } from '../../domain/frame.js';
import type { Scene } from '../../domain/scene/scene.js';
import { isLinearFormat } from '../../formats/images/write-image.js';
import { toDisplay } from '../../stages/post/display.js';
import { withSuffix } from '../settings/pictures.js';
import { checkImageFile, readImage, withoutAovs, writeImage } from '../sinks/images.js';
import { containerOf, VIDEO_EXTENSIONS } from '../video/containers.js';
import type { FrameSink } from '../video/sink.js';
import { videoSink } from '../video/video-sink.js';
import { isPattern, numbered } from './numbered.js';
import type { AnimateOptions } from './options.js';
import { Spool } from './spool.js';

const STANDARD_OUTPUT = '-';

/** Where an animation's frames go: files, which outlast the run, and sinks, which take every frame in order. */
export class Destinations {
  readonly sinks: readonly FrameSink[];
  readonly spool?: Spool;
  private readonly patterns: readonly string[];

  /** Refuses outputs that make no sense, alone or with the other options. */
  constructor(private readonly options: AnimateOptions) {
    const { outputs = [], sinks = [], checkpoint, resume, override } = options;
    const names = [...new Set(outputs)].filter((name) => name !== STANDARD_OUTPUT).map((name) => this.named(name));
    const videos = names.filter((name) => containerOf(name));
    this.patterns = names.filter((name) => !containerOf(name));
    const file = this.patterns.find((name) => !isPattern(name));
    if (file !== undefined) {
      const message = `is no video (${VIDEO_EXTENSIONS.join(' ')}), and has no place for a frame's number, as frames/%04d.png has`;
      throw new InputError({ file, message });
    }
    const streams = outputs.includes(STANDARD_OUTPUT) ? [process.stdout] : [];
    this.sinks = [...[...videos, ...streams].map(videoSink), ...sinks];
    if (override === false && (this.sinks.length > 0 || this.patterns.length === 0)) {
      const message = 'shares out numbered files, and no video; when all are there, add the video and --resume instead';
      throw new InputError({ field: 'no-override', message });
    }
    if (this.patterns.length > 0) return;
    const owner = videos.at(0) ?? (checkpoint && numbered(this.named(checkpoint), 0));
    if (owner) this.spool = new Spool(`${owner}.frames`);
    else if (resume) {
      throw new InputError({ field: 'resume', message: 'needs files to go on from: an output file or a checkpoint' });
    }
  }

  /** The path to use for a file that the caller named. */
  named(name: string): string {
    return this.options.preview ? withSuffix(name, '.preview') : name;
  }

  filesOf(index: number): string[] {
    return this.patterns.map((pattern) => numbered(pattern, index));
  }

  async check(index: number): Promise<void> {
    for (const file of this.filesOf(index)) await checkImageFile(file);
  }

  has(index: number): boolean {
    return this.storesOf(index).every((file) => existsSync(file));
  }

  async store(index: number, frame: Frame, { film, tonemap }: Scene): Promise<void> {
    for (const file of this.storesOf(index)) {
      await writeImage(file, withoutAovs(frame, film.aovs), { tonemap, half: this.options.half });
    }
  }

  /** A PNG is what a video was or would be given, so it is preferred. Its tone curve is already in it. */
  async recall(index: number): Promise<Frame> {
    const files = this.storesOf(index);
    const file = files.find((each) => /\.png$/i.test(each)) ?? files[0];
    const frame = await readImage(file);
    return isLinearFormat(file) ? frame : toDisplay(frame, 'srgb');
  }

  private storesOf(index: number): string[] {
    return this.spool ? [this.spool.fileOf(index)] : this.filesOf(index);
  }
}
