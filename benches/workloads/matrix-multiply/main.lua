local SIZE = 200
local ROUNDS = 55

local function zeros(n)
  local matrix = {}
  for i = 1, n do
    local row = {}
    for j = 1, n do row[j] = 0 end
    matrix[i] = row
  end
  return matrix
end

local function multiply(a, b, n)
  local product = zeros(n)
  for i = 1, n do
    local a_row, product_row = a[i], product[i]
    for j = 1, n do
      local total = 0.0
      for k = 1, n do
        total = total + a_row[k] * b[k][j]
      end
      product_row[j] = total
    end
  end
  return product
end

local a, b = zeros(SIZE), zeros(SIZE)
for i = 0, SIZE - 1 do
  for j = 0, SIZE - 1 do
    a[i + 1][j + 1] = (i + 2 * j) % 11 / 7
    b[i + 1][j + 1] = (3 * i + j) % 13 / (6 * SIZE)
  end
end
for _ = 1, ROUNDS do
  a = multiply(a, b, SIZE)
end

local trace = 0.0
for i = 1, SIZE do
  trace = trace + a[i][i]
end
print(math.floor(trace * 1e6))
