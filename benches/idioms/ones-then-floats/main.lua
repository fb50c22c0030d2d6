local SIZE = 1000

local function settle(rate)
  local weights = {}
  for i = 1, SIZE do weights[i] = 1 end
  for _ = 1, 20 do
    for i = 1, SIZE do weights[i] = weights[i] * rate + 0.5 end
  end
  return weights
end

local total = 0
for trial = 1, 7000 do total = total + settle(trial / 7000)[trial % SIZE + 1] end
print(math.floor(total * 1000))
