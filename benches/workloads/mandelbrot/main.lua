local SIZE = 1200
local MAX_STEPS = 250

local function escape_time(cx, cy)
  local x, y, steps = 0.0, 0.0, 0
  while steps < MAX_STEPS and x * x + y * y <= 4.0 do
    x, y = x * x - y * y + cx, 2.0 * x * y + cy
    steps = steps + 1
  end
  return steps
end

local total = 0
for row = 0, SIZE - 1 do
  for column = 0, SIZE - 1 do
    total = total + escape_time(2.5 * column / SIZE - 2.0, 2.5 * row / SIZE - 1.25)
  end
end
print(total)
