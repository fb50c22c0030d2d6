function build(low, high) {
  if (low > high) return null;
  const middle = (low + high) >> 1;
  return { key: middle, left: build(low, middle - 1), right: build(middle + 1, high) };
}

function depthOf(node, key) {
  let depth = 0;
  while (node) {
    if (key === node.key) break;
    node = key < node.key ? node.left : node.right;
    depth++;
  }
  return depth;
}

const tree = build(0, 999);
let total = 0;
for (let n = 1; n <= 4000000; n++) total += depthOf(tree, n % 1100);
console.log(total);
