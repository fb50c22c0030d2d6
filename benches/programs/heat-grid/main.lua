local SIZE = 150
local STEPS = 1200
local RATE = 0.2

local function make_plate()
  local plate = {}
  for i = 1, SIZE do
    plate[i] = {}
    for j = 1, SIZE do plate[i][j] = 20 end
  end
  for i = 1, SIZE do plate[i][1], plate[i][SIZE], plate[SIZE][i] = 0, 0, 0 end
  for i = 1, SIZE do plate[1][i] = 100 end
  return plate
end

local function step(old, new)
  local largest = 0
  for i = 2, SIZE - 1 do
    for j = 2, SIZE - 1 do
      local around = old[i - 1][j] + old[i + 1][j] + old[i][j - 1] + old[i][j + 1]
      local change = RATE * (around - 4 * old[i][j])
      new[i][j] = old[i][j] + change
      if math.abs(change) > largest then largest = math.abs(change) end
    end
  end
  return largest
end

local function mean(plate)
  local total = 0
  for i = 1, SIZE do
    for j = 1, SIZE do total = total + plate[i][j] end
  end
  return total / SIZE ^ 2
end

local plate, spare = make_plate(), make_plate()
local change
for _ = 1, STEPS do
  change = step(plate, spare)
  plate, spare = spare, plate
end
print(math.floor(mean(plate) * 1e6))
print(math.floor(change * 1e9))
