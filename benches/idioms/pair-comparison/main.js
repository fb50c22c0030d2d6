const same = (a, b) => a[0] === b[0] && a[1] === b[1];

function cellsBefore(goal) {
  let count = 0;
  for (let i = 0; i < 100; i++) {
    for (let j = 0; j < 100; j++) {
      if (same(goal, [i, j])) return count;
      count++;
    }
  }
}

let total = 0;
for (let n = 1; n <= 12000; n++) total += cellsBefore([(n * 7) % 100, (n * 13) % 97]);
console.log(total);
