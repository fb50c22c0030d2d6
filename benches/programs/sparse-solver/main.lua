local SIDE = 200
local STEPS = 120
local CELLS = SIDE * SIDE

local starts, columns, entries = { 1 }, {}, {}

local function put(column, entry)
  columns[#columns + 1] = column
  entries[#entries + 1] = entry
end

local function multiply(x)
  local result = {}
  for row = 1, CELLS do
    local total = 0
    for k = starts[row], starts[row + 1] - 1 do total = total + entries[k] * x[columns[k]] end
    result[row] = total
  end
  return result
end

local function dot(a, b)
  local total = 0
  for i = 1, #a do total = total + a[i] * b[i] end
  return total
end

local function solve(load)
  local x, residual, direction = {}, {}, {}
  for i = 1, CELLS do x[i], residual[i], direction[i] = 0, load[i], load[i] end
  local old_error = dot(residual, residual)
  for _ = 1, STEPS do
    local pushed = multiply(direction)
    local length = old_error / dot(direction, pushed)
    for i = 1, CELLS do
      x[i] = x[i] + length * direction[i]
      residual[i] = residual[i] - length * pushed[i]
    end
    local new_error = dot(residual, residual)
    local kept = new_error / old_error
    for i = 1, CELLS do direction[i] = residual[i] + kept * direction[i] end
    old_error = new_error
  end
  return x
end

local load = {}
for cell = 1, CELLS do
  if cell > SIDE then put(cell - SIDE, -1) end
  if cell % SIDE ~= 1 then put(cell - 1, -1) end
  put(cell, 4)
  if cell % SIDE ~= 0 then put(cell + 1, -1) end
  if cell <= CELLS - SIDE then put(cell + SIDE, -1) end
  starts[cell + 1] = #columns + 1
  load[cell] = 1 + (cell - 1) % 7
end
print(math.floor(dot(solve(load), load) / CELLS * 100))
