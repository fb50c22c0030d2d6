local ROUNDS = 4600
local LENGTH = 10000
local ALPHABET = "etaoin shrdlu cm"
local byte, sub = string.byte, string.sub
local SPACE = byte(" ")

local letters = {}
for i = 1, #ALPHABET do letters[i] = sub(ALPHABET, i, i) end

local function build(seed)
  local pieces = {}
  for i = 1, LENGTH do
    seed = (seed * 75 + 74) % 65537
    pieces[i] = letters[seed % 16 + 1]
  end
  return table.concat(pieces)
end

local function score(text)
  local words, doubles, previous = 0, 0, SPACE
  for i = 1, #text do
    local letter = byte(text, i)
    if letter ~= SPACE then
      if previous == SPACE then words = words + 1 end
      if previous == letter then doubles = doubles + 1 end
    end
    previous = letter
  end
  return words + 3 * doubles
end

local total = 0
for seed = 1, ROUNDS do
  total = total + score(build(seed))
end
print(total)
