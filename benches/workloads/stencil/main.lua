local SIZE, STEPS = 300, 2500
local abs, max, floor = math.abs, math.max, math.floor

local function make_grid()
    local grid = {}
    for i = 1, SIZE do
        local row = {}
        for j = 1, SIZE do row[j] = i == 1 and 100.0 or 0.0 end
        grid[i] = row
    end
    for i = 1, SIZE - 2 do
        for j = 1, SIZE - 2 do grid[i + 1][j + 1] = (i * j % 13 + 1) / 2 end
    end
    return grid
end

local function relax(old, new)
    local largest = 0.0
    for i = 2, SIZE - 1 do
        for j = 2, SIZE - 1 do
            local mean = 0.25 * (old[i - 1][j] + old[i + 1][j] + old[i][j - 1] + old[i][j + 1])
            new[i][j] = mean
            largest = max(largest, abs(mean - old[i][j]))
        end
    end
    return largest
end

local grid, spare, change = make_grid(), make_grid(), 0.0
for _ = 1, STEPS do
    change = relax(grid, spare)
    grid, spare = spare, grid
end
print(string.format("%.0f", floor(change * 1e12)))
print(string.format("%.0f", floor(grid[11][11] * 1e12)))
