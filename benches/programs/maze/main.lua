local SIZE = 200
local SEARCHES = 50

local state = 1
local function random(limit)
  state = state * 48271 % 2147483647
  return state % limit
end

local function random_row()
  local row = ""
  for _ = 1, SIZE do row = row .. (random(4) == 0 and "#" or ".") end
  return row
end

local function random_place() return { row = 1 + random(SIZE), column = 1 + random(SIZE) } end

local function is_open(maze, row, column)
  return row >= 1 and row <= SIZE and column >= 1 and column <= SIZE
    and maze[row]:sub(column, column) ~= "#"
end

local function steps_between(maze, start, goal)
  local moves = { { 0, 1 }, { 1, 0 }, { 0, -1 }, { -1, 0 } }
  local steps = {}
  for row = 1, SIZE do
    steps[row] = {}
    for column = 1, SIZE do steps[row][column] = false end
  end
  steps[start.row][start.column] = 0
  local queue = { start }
  while #queue > 0 do
    local here = table.remove(queue, 1)
    local so_far = steps[here.row][here.column]
    if here.row == goal.row and here.column == goal.column then return so_far end
    for _, move in ipairs(moves) do
      local row, column = here.row + move[1], here.column + move[2]
      if is_open(maze, row, column) and not steps[row][column] then
        steps[row][column] = so_far + 1
        queue[#queue + 1] = { row = row, column = column }
      end
    end
  end
  return nil
end

local maze = {}
for row = 1, SIZE do maze[row] = random_row() end
local total, unreachable = 0, 0
for _ = 1, SEARCHES do
  local steps = steps_between(maze, random_place(), random_place())
  if steps then total = total + steps else unreachable = unreachable + 1 end
end
print(total)
print(unreachable)
