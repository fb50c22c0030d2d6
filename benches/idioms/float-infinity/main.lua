local function fewest_coins(coins, goal)
  local fewest = { [0] = 0 }
  for amount = 1, goal do fewest[amount] = math.huge end
  for _, coin in ipairs(coins) do
    for amount = coin, goal do
      if fewest[amount - coin] + 1 < fewest[amount] then
        fewest[amount] = fewest[amount - coin] + 1
      end
    end
  end
  return fewest[goal]
end

local total = 0
for goal = 1000, 5000 do total = total + fewest_coins({ 14, 22, 35, 60, 97 }, goal) end
print(total)
