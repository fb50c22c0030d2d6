local WORDS = 1000
local QUERIES = 100
local LETTERS = "etaoinshrdlu"

local state = 1
local function random(limit)
  state = state * 48271 % 2147483647
  return state % limit
end

local function random_word()
  local word = ""
  for _ = 1, 4 + random(8) do
    local i = 1 + random(#LETTERS)
    word = word .. LETTERS:sub(i, i)
  end
  return word
end

local function edit_distance(a, b)
  local edits = {}
  for i = 0, #a do edits[i] = { [0] = i } end
  for j = 0, #b do edits[0][j] = j end
  for i = 1, #a do
    for j = 1, #b do
      local cost = a:byte(i) == b:byte(j) and 0 or 1
      local gap = math.min(edits[i - 1][j], edits[i][j - 1]) + 1
      edits[i][j] = math.min(gap, edits[i - 1][j - 1] + cost)
    end
  end
  return edits[#a][#b]
end

local function nearest(query, words)
  local best
  for _, word in ipairs(words) do
    local distance = edit_distance(query, word)
    if not best or distance < best.distance then best = { word = word, distance = distance } end
  end
  return best
end

local words = {}
for i = 1, WORDS do words[i] = random_word() end
local total, match = 0, nil
for _ = 1, QUERIES do
  match = nearest(random_word(), words)
  total = total + match.distance
end
print(total)
print(match.word)
