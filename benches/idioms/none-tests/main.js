function countMissing(node) {
  let count = 0;
  while (node !== null) {
    if (node.value === null) count++;
    node = node.next;
  }
  return count;
}

let chain = null;
let total = 0;
for (let n = 1; n <= 10000; n++) {
  chain = { value: n % 3 === 0 ? null : n, next: chain };
  total += countMissing(chain);
}
console.log(total);
