local ROWS = 600
local COLUMNS = 360

local state = 1
local function random()
  state = state * 48271 % 2147483647
  return state / 2147483647
end

local function column_mean(data, j)
  local total = 0
  for i = 1, ROWS do total = total + data[i][j] end
  return total / ROWS
end

local function standardise(data)
  for j = 1, COLUMNS do
    local mean, squares = column_mean(data, j), 0
    for i = 1, ROWS do squares = squares + (data[i][j] - mean) ^ 2 end
    local deviation = math.sqrt(squares / ROWS)
    for i = 1, ROWS do data[i][j] = (data[i][j] - mean) / deviation end
  end
end

local function correlate(data)
  local result = {}
  for a = 1, COLUMNS do
    result[a] = {}
    for b = 1, COLUMNS do result[a][b] = 0 end
  end
  for a = 1, COLUMNS do
    result[a][a] = 1
    for b = a + 1, COLUMNS do
      for i = 1, ROWS do result[a][b] = result[a][b] + data[i][a] * data[i][b] end
      result[a][b] = result[a][b] / ROWS
      result[b][a] = result[a][b]
    end
  end
  return result
end

local data = {}
for i = 1, ROWS do
  local trend = random()
  data[i] = {}
  for j = 1, COLUMNS do data[i][j] = trend * ((j - 1) % 5) + random() end
end
standardise(data)
local total = 0
for _, row in ipairs(correlate(data)) do
  for _, value in ipairs(row) do total = total + value end
end
print(math.floor(total * 1000))
