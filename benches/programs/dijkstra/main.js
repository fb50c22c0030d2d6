const TOWNS = 10000;
const ROADS_PER_TOWN = 5;
const SEARCHES = 15;

let state = 1;
function random(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

function swap(heap, i, j) {
  const held = heap[i];
  heap[i] = heap[j];
  heap[j] = held;
}

function push(heap, entry) {
  let i = heap.push(entry) - 1;
  while (i > 0) {
    const parent = (i - 1) >> 1;
    if (heap[parent].distance <= heap[i].distance) break;
    swap(heap, i, parent);
    i = parent;
  }
}

function takeLeast(heap) {
  swap(heap, 0, heap.length - 1);
  const least = heap.pop();
  let i = 0;
  while (2 * i + 1 < heap.length) {
    let child = 2 * i + 1;
    if (child + 1 < heap.length && heap[child + 1].distance < heap[child].distance) child++;
    if (heap[i].distance <= heap[child].distance) break;
    swap(heap, i, child);
    i = child;
  }
  return least;
}

function distancesFrom(start, roads) {
  const distances = Array(roads.length).fill(Infinity);
  distances[start] = 0;
  const heap = [{ distance: 0, town: start }];
  while (heap.length > 0) {
    const entry = takeLeast(heap);
    if (entry.distance > distances[entry.town]) continue;
    for (const road of roads[entry.town]) {
      const distance = entry.distance + road.length;
      if (distance < distances[road.to]) {
        distances[road.to] = distance;
        push(heap, { distance, town: road.to });
      }
    }
  }
  return distances;
}

const roads = Array.from({ length: TOWNS }, () =>
  Array.from({ length: ROADS_PER_TOWN }, () => ({ to: random(TOWNS), length: 1 + random(100) })),
);
let total = 0;
let unreached = 0;
for (let start = 0; start < SEARCHES; start++) {
  for (const distance of distancesFrom(start, roads)) {
    if (distance === Infinity) unreached++;
    else total += distance;
  }
}
console.log(total);
console.log(unreached);
