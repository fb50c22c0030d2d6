const INFINITY = 1e20;
const STAIRS = 1000;

function cheapest(toll) {
  const costs = Array(STAIRS + 1).fill(INFINITY);
  costs[0] = 0;
  for (let stair = 0; stair <= STAIRS - 4; stair++) {
    for (let stride = 2; stride <= 4; stride += 2) {
      const cost = costs[stair] + toll + stride * stride;
      if (cost < costs[stair + stride]) costs[stair + stride] = cost;
    }
  }
  return costs[STAIRS];
}

let total = 0;
for (let toll = 1; toll <= 12000; toll++) total += cheapest(toll % 20);
console.log(total);
