let state = 1;
const records = [];
for (let id = 1; id <= 1000000; id++) {
  state = (state * 48271) % 2147483647;
  records.push({ id, score: state / 2147483647 });
}
console.log(records.sort((a, b) => a.score - b.score)[500000].id);
