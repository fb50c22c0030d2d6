local SIZE = 10

local function count_flips(permutation, stack)
  for i = 1, SIZE do
    stack[i] = permutation[i]
  end
  local flips = 0
  while stack[1] ~= 1 do
    local low, high = 1, stack[1]
    while low < high do
      stack[low], stack[high] = stack[high], stack[low]
      low, high = low + 1, high - 1
    end
    flips = flips + 1
  end
  return flips
end

local function advance(permutation, turns)
  for last = 2, SIZE do
    local first = permutation[1]
    for i = 1, last - 1 do
      permutation[i] = permutation[i + 1]
    end
    permutation[last] = first
    turns[last] = turns[last] + 1
    if turns[last] < last then return true end
    turns[last] = 0
  end
  return false
end

local permutation, stack, turns = {}, {}, {}
for i = 1, SIZE do
  permutation[i], stack[i], turns[i] = i, 0, 0
end
local checksum, most, sign = 0, 0, 1
repeat
  local flips = count_flips(permutation, stack)
  checksum = checksum + sign * flips
  if flips > most then most = flips end
  sign = -sign
until not advance(permutation, turns)
print(checksum)
print(most)
