function fewestCoins(coins, goal) {
  const fewest = Array(goal + 1).fill(Infinity);
  fewest[0] = 0;
  for (const coin of coins) {
    for (let amount = coin; amount <= goal; amount++) {
      if (fewest[amount - coin] + 1 < fewest[amount]) fewest[amount] = fewest[amount - coin] + 1;
    }
  }
  return fewest[goal];
}

let total = 0;
for (let goal = 1000; goal <= 5000; goal++) total += fewestCoins([14, 22, 35, 60, 97], goal);
console.log(total);
