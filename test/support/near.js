const numbersIn = (value) => (typeof value === 'object' && value ? [...value].flatMap(numbersIn) : [value]);

/**
 * Asserts that each number of `actual` is within `tolerance` of its counterpart. Both may be a number, a typed array or
 * nested lists. They must be equally long, except that a lone expected number stands for every entry.
 */
export function allNear(t, actual, expected, tolerance = 1e-5, label = 'value') {
  const seen = numbersIn(actual);
  const wanted = typeof expected === 'number' ? Array(seen.length).fill(expected) : numbersIn(expected);
  if (wanted.length === 0) t.fail(`${label} is compared with nothing: the list is empty`);
  if (seen.length !== wanted.length) t.fail(`${label} has ${seen.length} numbers, not ${wanted.length}`);
  const at = seen.findIndex((value, index) => !(Math.abs(value - wanted[index]) <= tolerance));
  const place = seen.length > 1 ? `, at index ${at} of ${seen.slice(0, 12)}` : '';
  t.true(at < 0, `${label} is ${seen[at]}, not within ${tolerance} of ${wanted[at]}${place}`);
}

/** For one number, or for as many leading entries as are expected: red of a spectrum, or three of a vector's four lanes. */
export function near(t, actual, expected, tolerance, label) {
  const wanted = numbersIn(expected);
  allNear(t, numbersIn(actual).slice(0, wanted.length), wanted, tolerance, label);
}
