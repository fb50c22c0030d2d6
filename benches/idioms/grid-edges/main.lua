local SIZE = 100
local grid = {}
for i = 1, SIZE do
  grid[i] = {}
  for j = 1, SIZE do grid[i][j] = i == 1 and 100 or 0 end
end
for _ = 1, 3000 do
  for i = 2, SIZE - 1 do
    for j = 2, SIZE - 1 do
      grid[i][j] = (grid[i - 1][j] + grid[i + 1][j] + grid[i][j + 1] + grid[i][j - 1]) / 4
    end
  end
end
print(math.floor(grid[51][51] * 1e6))
