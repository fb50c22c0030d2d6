local INFINITY = 1e20
local STAIRS = 1000

local function cheapest(toll)
  local costs = { [0] = 0 }
  for stair = 1, STAIRS do costs[stair] = INFINITY end
  for stair = 0, STAIRS - 4 do
    for stride = 2, 4, 2 do
      local cost = costs[stair] + toll + stride * stride
      if cost < costs[stair + stride] then costs[stair + stride] = cost end
    end
  end
  return costs[STAIRS]
end

local total = 0
for toll = 1, 12000 do total = total + cheapest(toll % 20) end
print(total)
