const adder = (amount) => (x) => x + amount;
const twice = (change, x) => change(change(x));

let total = 0;
for (let n = 1; n <= 12000000; n++) total = twice(adder(n), total) % 1000003;
console.log(total);
