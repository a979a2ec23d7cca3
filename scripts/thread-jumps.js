// Jump threading. `a && b`, and an inlined function that returns a `bool`, make a 0 or a 1 that is tested at once. V8
// keeps that value and its test, so this has each branch go straight to where the test would lead.

/** The text format as nested arrays. Names and strings may hold parentheses only within quotes. */
function parse(text) {
  const stack = [[]];
  for (const [token] of text.matchAll(/[()]|\$?"(?:[^"\\]|\\.)*"|;;.*|[^\s()]+/g)) {
    if (token === '(') stack.push([]);
    else if (token === ')') stack.at(-2).push(stack.pop());
    else if (!token.startsWith(';;')) stack.at(-1).push(token);
  }
  return stack[0][0];
}

const print = (node) => (Array.isArray(node) ? `(${node.map(print).join(' ')})` : node);
const is = (node, head) => Array.isArray(node) && node[0] === head;
const SEQUENCES = ['block', 'loop', 'then', 'else'];

/** The parts of a `block` or an `if`. */
function partsOf([, ...rest]) {
  const label = typeof rest[0] === 'string' ? rest.shift() : undefined;
  const result = is(rest[0], 'result') ? [rest.shift()] : [];
  return { label, result, body: rest };
}

/** Whether each branch to `label` is one that `redirect` can replace. */
function canRedirect(node, label) {
  if (!Array.isArray(node)) return node !== label;
  return node.every((child) => {
    if (!SEQUENCES.includes(node[0])) return canRedirect(child, label);
    if (is(child, 'br') && child[1] === label) return child.length === 3 && canRedirect(child[2], label);
    return isConstantExit(child, label) ? canRedirect(child[1][3], label) : canRedirect(child, label);
  });
}

const isConstantExit = (node, label) =>
  is(node, 'drop') && is(node[1], 'br_if') && node[1][1] === label && is(node[1][2], 'i32.const');

/** Whether a condition's value comes from more than one place. */
function isMerged(condition) {
  if (is(condition, 'i32.eqz')) return isMerged(condition[1]);
  if (is(condition, 'if')) return true;
  if (!is(condition, 'block')) return false;
  const { label, body } = partsOf(condition);
  return label ? canRedirect(['block', ...body], label) : isMerged(body.at(-1));
}

/** In a block whose value decides a jump, has each exit make that jump itself. */
function redirect(node, label, jump) {
  if (!Array.isArray(node)) return [node];
  const copy = () => node.flatMap((child) => redirect(child, label, jump));
  if (is(node, 'br') && node[1] === label && node.length === 3) return [...jump(copy()[2]), ['br', label]];
  if (!isConstantExit(node, label)) return [copy()];
  const [taken = ['br', label]] = jump(node[1][2]);
  return [['br_if', taken[1], ...redirect(node[1][3], label, jump)]];
}

/** Statements that go to `target` if the truth of `condition` is `sense`, and otherwise go on. */
function jumpIf(condition, sense, target) {
  const jump = (value) => jumpIf(value, sense, target);
  const ending = (body) => [...body.slice(0, -1), ...jump(body.at(-1))];
  if (['br', 'br_table', 'return', 'unreachable'].includes(condition[0])) return [condition];
  if (is(condition, 'i32.const')) return (condition[1] !== '0') === sense ? [['br', target]] : [];
  if (is(condition, 'i32.eqz')) return jumpIf(condition[1], !sense, target);
  if (!isMerged(condition)) return [['br_if', target, sense ? condition : ['i32.eqz', condition]]];
  const { label, body } = partsOf(condition);
  if (is(condition, 'if')) return [['if', body[0], ...body.slice(1).map(([arm, ...rest]) => [arm, ...ending(rest)])]];
  return label ? redirect(['block', label, ...ending(body)], label, jump) : ending(body);
}

/** The text of a module, with the same behaviour. */
export function threadJumps(text) {
  let labels = 0;
  const thread = (node) => {
    if (!Array.isArray(node)) return node;
    if (is(node, 'br_if') && node.length === 3 && isMerged(node[2])) {
      return thread(['block', ...jumpIf(node[2], true, node[1])]);
    }
    const { result, body } = is(node, 'if') ? partsOf(node) : {};
    if (!body || !isMerged(body[0])) return node.map(thread);
    const [condition, [, ...then], [, ...otherwise] = []] = body;
    const [skip, end] = [`$skip.${labels}`, `$end.${labels++}`];
    const leave = result.length > 0 ? [['br', end, ['block', ...result, ...then]]] : [...then, ['br', end]];
    return thread([
      'block',
      end,
      ...result,
      ['block', skip, ...jumpIf(condition, false, skip), ...leave],
      ...otherwise,
    ]);
  };
  return print(thread(parse(text)));
}
