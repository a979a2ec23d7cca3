/** Asserts that a number, or each of a list, is within `tolerance` of what is expected. Further entries are ignored. */
export function near(t, actual, expected, tolerance = 1e-5) {
  const [seen, due] = [[actual].flat(), [expected].flat()];
  const isNear = due.every((value, index) => Math.abs(seen[index] - value) <= tolerance);
  t.true(isNear, `${seen} is not within ${tolerance} of ${due}`);
}
