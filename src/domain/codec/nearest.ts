import { distance } from 'fastest-levenshtein';

/** What people and other renderers call some of the native types. No spelling would lead from one to the other. */
const OTHER_NAMES = new Map(
  Object.entries({
    glass: 'dielectric',
    metal: 'conductor',
    diffuse: 'lambert',
    matte: 'lambert',
    box: 'cube',
    plane: 'quad',
    rectangle: 'quad',
    sun: 'directional',
    sky: 'environment',
    envmap: 'environment',
    image: 'bitmap',
  }),
);

/** Letter case does not count, nor does the end of a very long word. */
const editDistance = (word: string, choice: string): number =>
  distance(word.slice(0, 64).toLowerCase(), choice.toLowerCase());

export function nearest(word: string, choices: readonly string[]): string | undefined {
  const distances = choices.map((choice) => editDistance(word, choice));
  return choices[distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity))];
}

/** The end of a message, if one of the choices is close enough to be a likely typo; otherwise empty. */
export function didYouMean(word: unknown, choices: readonly string[]): string {
  if (typeof word !== 'string') return '';
  const meant = OTHER_NAMES.get(word.toLowerCase());
  if (meant !== undefined && choices.includes(meant)) return `; did you mean "${meant}"?`;
  const best = nearest(word, choices);
  const close = best !== undefined && editDistance(word, best) <= Math.max(2, word.length / 3);
  return close ? `; did you mean "${best}"?` : '';
}
