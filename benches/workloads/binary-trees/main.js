const MAX_DEPTH = 15;

function build(depth) {
  if (depth === 0) return { left: null, right: null };
  return { left: build(depth - 1), right: build(depth - 1) };
}

function countNodes(tree) {
  if (tree.left === null) return 1;
  return 1 + countNodes(tree.left) + countNodes(tree.right);
}

const longLived = build(MAX_DEPTH);
for (let depth = 4; depth <= MAX_DEPTH; depth += 2) {
  const trees = 1 << (MAX_DEPTH - depth + 5);
  let nodes = 0;
  for (let i = 0; i < trees; i++) {
    nodes += countNodes(build(depth));
  }
  console.log(nodes);
}
console.log(countNodes(longLived));
