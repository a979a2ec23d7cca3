// Pieces of small Mitsuba scenes, and the mean colour that one shows.
import { picture } from './foreign-scenes.js';

const property = (tag) => (name, value) => `<${tag} name="${name}" value="${value}"/>`;
export const [float, rgb, string, vector] = ['float', 'rgb', 'string', 'vector'].map(property);
export const on = (name) => property('boolean')(name, true);
export const off = (name) => property('boolean')(name, false);
export const toWorld = (steps) => `<transform name="toWorld">${steps}</transform>`;

/** An object of that tag and type. `name` is the slot that it fills. */
export const plugin = (tag, type, body = '', name = undefined) =>
  `<${tag} type="${type}"${name ? ` name="${name}"` : ''}>${body}</${tag}>`;

export const OLD = '0.6.0';
export const NEW = '3.0.0';
export const SKY = plugin('emitter', 'constant');

/** A scene that is seen through a very narrow lens, by default from (0, 0, 4) towards the origin. */
export function sceneOf(version, body, { origin = '0, 0, 4', target = '0, 0, 0' } = {}) {
  const lens = float('fov', 0.01) + toWorld(`<lookat origin="${origin}" target="${target}"/>`);
  return `<scene version="${version}">${plugin('sensor', 'perspective', lens)}\n${body}</scene>`;
}

/** The mean colour of the scene `xml`, which has `files` beside it. */
export async function seen(xml, files = {}) {
  return (await picture({ 's.xml': xml, ...files }, { size: [2, 2], spp: 256, seed: 1, sampler: 'sobol' })).mean();
}
