import { flag, oneOf, text } from '../../../domain/codec/leaves.js';
import type { PostStepInput } from '../../../domain/scene/post.js';
import type { Section } from '../section.js';

const kind = oneOf('color', 'depth', 'normal', 'albedo', 'visibility');

/** The renderer's `output_buffers`: further files of the picture, the film's layers, and steps that save those. */
export function readBuffers(renderer: Section) {
  const pictures: string[] = [];
  const aovs = new Set<'depth' | 'normal' | 'albedo' | 'variance'>();
  const post: PostStepInput[] = [];
  for (const entry of renderer.children('output_buffers')) {
    const type = entry.required('type', kind, 'color');
    const files = ['hdr_output_file', 'ldr_output_file'].flatMap((key) => entry.optional(key, text) || []);
    const variance = ['sample_variance', 'two_buffer_variance'].filter((key) => entry.optional(key, flag));
    if (type === 'color') {
      pictures.push(...files);
      if (variance.length > 0) aovs.add('variance');
    } else if (type === 'visibility') {
      entry.warn(undefined, 'the "visibility" buffer is not supported, and is left out');
    } else {
      aovs.add(type);
      if (variance.length > 0) entry.warn(variance[0], 'only the colour’s variance is recorded');
      if (type !== 'depth') post.push(...files.map((file) => ({ type: 'save-gbuffer', [type]: file }) as const));
      else if (files.length > 0) entry.warn(undefined, 'depth is written as a layer of the EXR, not as a file');
    }
  }
  return { pictures, aovs: [...aovs], post };
}
