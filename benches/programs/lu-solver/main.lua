local SIZE = 580

local state = 1
local function random(limit)
  state = state * 48271 % 2147483647
  return state % limit
end

local function factor(a)
  local n, order = #a, {}
  for i = 1, n do order[i] = i end
  for k = 1, n do
    local pivot = k
    for i = k + 1, n do
      if math.abs(a[i][k]) > math.abs(a[pivot][k]) then pivot = i end
    end
    a[k], a[pivot] = a[pivot], a[k]
    order[k], order[pivot] = order[pivot], order[k]
    for i = k + 1, n do
      a[i][k] = a[i][k] / a[k][k]
      for j = k + 1, n do a[i][j] = a[i][j] - a[i][k] * a[k][j] end
    end
  end
  return order
end

local function solve(a, order, b)
  local n, x = #a, {}
  for i = 1, n do x[i] = b[order[i]] end
  for i = 1, n do
    for j = 1, i - 1 do x[i] = x[i] - a[i][j] * x[j] end
  end
  for i = n, 1, -1 do
    for j = i + 1, n do x[i] = x[i] - a[i][j] * x[j] end
    x[i] = x[i] / a[i][i]
  end
  return x
end

local a, b = {}, {}
for i = 1, SIZE do
  a[i] = {}
  for j = 1, SIZE do a[i][j] = random(199) - 99 end
end
for i = 1, SIZE do b[i] = random(1000) end
local total = 0
for _, value in ipairs(solve(a, factor(a), b)) do total = total + math.abs(value) end
print(math.floor(total * 100))
