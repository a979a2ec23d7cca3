/** What people and other renderers call some of the native types. No spelling would lead from one to the other. */
const OTHER_NAMES = new Map(
  Object.entries({
    glass: 'dielectric',
    metal: 'conductor',
    diffuse: 'lambert',
    matte: 'lambert',
    principled: 'disney',
    box: 'cube',
    plane: 'quad',
    rectangle: 'quad',
    sun: 'directional',
    sky: 'environment',
    envmap: 'environment',
    image: 'bitmap',
  }),
);

/** Levenshtein distance, ignoring case. */
function editDistance(a: string, b: string): number {
  const target = [...b.toLowerCase()];
  let row = Array.from({ length: target.length + 1 }, (_, index) => index);
  for (const letter of a.toLowerCase()) {
    const next = [row[0] + 1];
    for (const [index, other] of target.entries()) {
      next.push(Math.min(next[index] + 1, row[index + 1] + 1, row[index] + (letter === other ? 0 : 1)));
    }
    row = next;
  }
  return row[target.length];
}

export function nearest(word: string, choices: readonly string[]): string | undefined {
  const distances = choices.map((choice) => editDistance(word.slice(0, 64), choice));
  return choices[distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity))];
}

/** The end of a message, if one of the choices is close enough to be a likely slip; otherwise empty. */
export function didYouMean(word: unknown, choices: readonly string[]): string {
  if (typeof word !== 'string') return '';
  const meant = OTHER_NAMES.get(word.toLowerCase());
  if (meant !== undefined && choices.includes(meant)) return `; did you mean "${meant}"?`;
  const best = nearest(word, choices);
  const close = best !== undefined && editDistance(word.slice(0, 64), best) <= Math.max(2, word.length / 3);
  return close ? `; did you mean "${best}"?` : '';
}
