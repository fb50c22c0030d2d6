const ORDERS = 20000;
const REPORTS = 70;
const REGIONS = ["north", "south", "east", "west"];

let state = 1;
function random(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

function mergeSort(items, key) {
  if (items.length < 2) return items;
  const middle = items.length >> 1;
  const left = mergeSort(items.slice(0, middle), key);
  const right = mergeSort(items.slice(middle), key);
  const result = [];
  let i = 0;
  let j = 0;
  while (i < left.length || j < right.length) {
    if (j === right.length || (i < left.length && key(left[i]) <= key(right[j]))) {
      result.push(left[i++]);
    } else {
      result.push(right[j++]);
    }
  }
  return result;
}

const worth = (order) => order.quantity * order.price;

function bestHundred(orders, region, least) {
  const chosen = orders.filter((order) => order.region === region && order.quantity >= least);
  const ranked = mergeSort(chosen, (order) => -worth(order));
  return ranked.slice(0, 100).map(worth).reduce((total, value) => total + value, 0);
}

const orders = Array.from({ length: ORDERS }, () => ({
  region: REGIONS[random(4)],
  quantity: 1 + random(20),
  price: random(10000) / 100,
}));
let total = 0;
for (let report = 1; report <= REPORTS; report++) {
  total += bestHundred(orders, REGIONS[report % 4], report % 15);
}
console.log(Math.floor(total));
