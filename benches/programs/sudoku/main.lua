local PUZZLES = 30
local BLANKS = 75

local state = 1
local function random(limit)
  state = state * 48271 % 2147483647
  return state % limit
end

local function new_puzzle()
  local grid = {}
  for row = 0, 8 do
    local cells = {}
    for column = 0, 8 do cells[column + 1] = (row * 3 + math.floor(row / 3) + column) % 9 + 1 end
    grid[row + 1] = cells
  end
  for _ = 1, BLANKS do
    local row = 1 + random(9)
    grid[row][1 + random(9)] = 0
  end
  return grid
end

local function fits(grid, row, column, digit)
  for i = 1, 9 do
    if grid[row][i] == digit or grid[i][column] == digit then return false end
  end
  local top, left = row - (row - 1) % 3, column - (column - 1) % 3
  for i = top, top + 2 do
    for j = left, left + 2 do
      if grid[i][j] == digit then return false end
    end
  end
  return true
end

local function first_blank(grid)
  for row = 1, 9 do
    for column = 1, 9 do
      if grid[row][column] == 0 then return row, column end
    end
  end
  return nil
end

local function count_solutions(grid)
  local row, column = first_blank(grid)
  if not row then return 1 end
  local count = 0
  for digit = 1, 9 do
    if fits(grid, row, column, digit) then
      grid[row][column] = digit
      count = count + count_solutions(grid)
      grid[row][column] = 0
    end
  end
  return count
end

local total = 0
for _ = 1, PUZZLES do total = total + count_solutions(new_puzzle()) end
print(total)
