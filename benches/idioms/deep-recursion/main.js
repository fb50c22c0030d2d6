import { Worker, isMainThread } from "node:worker_threads";

const NODES = 150000;

function visit(node, edges, seen) {
  seen[node] = 1;
  let reached = 1;
  for (let k = 0; k < edges[node].length; k++) {
    const next = edges[node][k];
    if (seen[next] === 0) reached += visit(next, edges, seen);
  }
  return reached;
}

function main() {
  const edges = Array.from({ length: NODES }, (_, node) => [
    Math.min(node + 1, NODES - 1),
    (node >> 1) + NODES / 2,
  ]);
  let total = 0;
  for (let start = 1; start <= 20; start++) total += visit(start, edges, Array(NODES).fill(0));
  console.log(total);
}

// Only a worker can ask for a stack that is deep enough.
if (isMainThread) new Worker(new URL(import.meta.url), { resourceLimits: { stackSizeMb: 64 } });
else main();
