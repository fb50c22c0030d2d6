local WIDTH, HEIGHT, STEPS = 500, 400, 250

local function step(old, new, w, h)
    for y = 0, h - 1 do
        local above = (y + h - 1) % h * w + 1
        local below = (y + 1) % h * w + 1
        local row = y * w + 1
        for x = 0, w - 1 do
            local left = (x + w - 1) % w
            local right = (x + 1) % w
            local around = old[above + x] + old[below + x] + old[row + left] + old[row + right]
            new[row + x] = (3 * around + old[row + x] + 1) % 1021
        end
    end
end

local grid, spare = {}, {}
for i = 0, WIDTH * HEIGHT - 1 do
    grid[i + 1] = i * i % 1021
    spare[i + 1] = grid[i + 1]
end
for _ = 1, STEPS do
    step(grid, spare, WIDTH, HEIGHT)
    grid, spare = spare, grid
end

local total = 0
for i = 1, WIDTH * HEIGHT do total = total + grid[i] end
print(string.format("%d", total))
