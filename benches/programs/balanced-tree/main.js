const INSERTS = 250000;
const KEYS = 20000;

const height = (node) => (node ? node.height : 0);
const lean = (node) => height(node.left) - height(node.right);

function measure(node) {
  node.height = 1 + Math.max(height(node.left), height(node.right));
  return node;
}

function rotateRight(node) {
  const top = node.left;
  node.left = top.right;
  top.right = measure(node);
  return measure(top);
}

function rotateLeft(node) {
  const top = node.right;
  node.right = top.left;
  top.left = measure(node);
  return measure(top);
}

function balance(node) {
  if (lean(node) > 1) {
    if (lean(node.left) < 0) node.left = rotateLeft(node.left);
    return rotateRight(node);
  } else if (lean(node) < -1) {
    if (lean(node.right) > 0) node.right = rotateRight(node.right);
    return rotateLeft(node);
  }
  return measure(node);
}

function add(node, key) {
  if (node === null) return { key, count: 1, height: 1, left: null, right: null };
  if (key < node.key) node.left = add(node.left, key);
  else if (key > node.key) node.right = add(node.right, key);
  else node.count++;
  return balance(node);
}

function weightedDepth(node, depth) {
  if (node === null) return 0;
  const below = weightedDepth(node.left, depth + 1) + weightedDepth(node.right, depth + 1);
  return below + node.count * depth;
}

let root = null;
let state = 1;
for (let i = 0; i < INSERTS; i++) {
  state = (state * 48271) % 2147483647;
  root = add(root, state % KEYS);
}
console.log(height(root));
console.log(weightedDepth(root, 1));
