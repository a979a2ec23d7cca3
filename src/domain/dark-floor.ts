/** Below this share of the typical brightness, error counts as it is and not relative to the pixel. */
const DARK_SHARE = 0.3;

/**
 * What to add to a pixel's squared brightness before a variance is divided by it. The typical brightness is averaged as
 * a root, so that a lamp in view does not decide it, and over the pixels that show something.
 */
export function darkFloorOf(brightnesses: Iterable<number>): number {
  let [sum, count] = [0, 0];
  for (const brightness of brightnesses) {
    if (!(brightness > 0 && brightness < Infinity)) continue;
    sum += Math.sqrt(brightness);
    count++;
  }
  const typical = count > 0 ? (sum / count) ** 2 : 1;
  return (DARK_SHARE * typical) ** 2;
}
