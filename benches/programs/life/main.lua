local SIZE = 100
local GENERATIONS = 250

local state = 1
local function random(limit)
  state = state * 48271 % 2147483647
  return state % limit
end

local function neighbours(board, row, column)
  local count = 0
  for down = -1, 1 do
    for across = -1, 1 do
      if down ~= 0 or across ~= 0 then
        count = count + board[(row + down - 1) % SIZE + 1][(column + across - 1) % SIZE + 1]
      end
    end
  end
  return count
end

local function next_generation(board)
  local result = {}
  for row = 1, SIZE do
    local cells = {}
    for column = 1, SIZE do
      local count = neighbours(board, row, column)
      cells[column] = (count == 3 or (count == 2 and board[row][column] == 1)) and 1 or 0
    end
    result[row] = cells
  end
  return result
end

local function population(board)
  local total = 0
  for row = 1, SIZE do
    for column = 1, SIZE do total = total + board[row][column] end
  end
  return total
end

local board = {}
for row = 1, SIZE do
  board[row] = {}
  for column = 1, SIZE do board[row][column] = random(3) == 0 and 1 or 0 end
end
local total = 0
for _ = 1, GENERATIONS do
  board = next_generation(board)
  total = total + population(board)
end
print(population(board))
print(total)
