const SIZE = 1000;

function settle(rate) {
  const weights = Array(SIZE).fill(1);
  for (let step = 0; step < 20; step++) {
    for (let i = 0; i < SIZE; i++) weights[i] = weights[i] * rate + 0.5;
  }
  return weights;
}

let total = 0;
for (let trial = 1; trial <= 7000; trial++) total += settle(trial / 7000)[trial % SIZE];
console.log(Math.floor(total * 1000));
