/** The cycles that a depth-first search meets in a map from each node to its successors. None means that it has none. */
export function cyclesIn(graph) {
  const cycles = [];
  const visited = new Set();
  const visit = (node, path) => {
    if (path.includes(node)) cycles.push([...path.slice(path.indexOf(node)), node].join(' > '));
    if (visited.has(node)) return;
    visited.add(node);
    for (const next of new Set(graph.get(node))) visit(next, [...path, node]);
  };
  for (const node of graph.keys()) visit(node, []);
  return cycles;
}
