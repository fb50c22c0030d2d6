const COUNT = 2400000;

function quicksort(items, low, high) {
  if (low >= high) return;
  const pivot = items[low];
  let i = low;
  let j = high;
  while (i <= j) {
    while (items[i] < pivot) i++;
    while (items[j] > pivot) j--;
    if (i <= j) {
      const held = items[i];
      items[i++] = items[j];
      items[j--] = held;
    }
  }
  quicksort(items, low, j);
  quicksort(items, i, high);
}

const items = new Int32Array(COUNT);
let seed = 1;
for (let i = 0; i < COUNT; i++) {
  seed = (seed * 16807) % 2147483647;
  items[i] = seed;
}
quicksort(items, 0, COUNT - 1);

let checksum = 0;
for (let i = 0; i < COUNT; i++) {
  checksum = (checksum * 31 + items[i]) % 1000000007;
}
console.log(checksum);
