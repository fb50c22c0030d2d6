local SIZE = 2200

local function entry(i, j)
  local diagonal = i + j - 1
  return 1.0 / (diagonal * (diagonal - 1) * 0.5 + i)
end

local function multiply(vector, result)
  for i = 1, SIZE do
    local total = 0.0
    for j = 1, SIZE do
      total = total + entry(i, j) * vector[j]
    end
    result[i] = total
  end
end

local function multiply_transposed(vector, result)
  for i = 1, SIZE do
    local total = 0.0
    for j = 1, SIZE do
      total = total + entry(j, i) * vector[j]
    end
    result[i] = total
  end
end

local u, v, between = {}, {}, {}
for i = 1, SIZE do u[i] = 1.0 end
for _ = 1, 10 do
  multiply(u, between)
  multiply_transposed(between, v)
  multiply(v, between)
  multiply_transposed(between, u)
end

local uv, vv = 0.0, 0.0
for i = 1, SIZE do
  uv = uv + u[i] * v[i]
  vv = vv + v[i] * v[i]
end
print(math.floor(math.sqrt(uv / vv) * 1e9))
