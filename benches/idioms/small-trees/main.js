function grow(depth, label) {
  if (depth === 0) return null;
  return { label, depth, left: grow(depth - 1, label + 1), right: grow(depth - 1, label + 2) };
}

const weigh = (node) => (node ? node.label * node.depth + weigh(node.left) + weigh(node.right) : 0);

let total = 0;
for (let n = 1; n <= 6000; n++) total += weigh(grow(10, n % 10));
console.log(total);
