local SIZE = 100

local function times(x, b)
  local result = {}
  for j = 1, SIZE do
    local total = 0
    for k = 1, SIZE do total = total + x[k] * b[k][j] end
    result[j] = total
  end
  return result
end

local b, x = {}, {}
for k = 0, SIZE - 1 do
  b[k + 1], x[k + 1] = {}, k / 7
  for j = 0, SIZE - 1 do b[k + 1][j + 1] = (k + j * 7) % SIZE / 4950 end
end
for _ = 1, 12000 do x = times(x, b) end
print(math.floor(x[1] * 1e6))
