local syllables = {}
for each in ("ka lo mi ne su ta ri vo pe du shi gan bel tor ux im"):gmatch("%S+") do
  syllables[#syllables + 1] = each
end
local vocabulary = {}
for n = 0, 19999 do
  local parts = {}
  for i, k in ipairs({ 1, 16, 256, 4096 }) do parts[i] = syllables[math.floor(n / k) % 16 + 1] end
  vocabulary[n] = table.concat(parts)
end
local state, lines = 1, {}
for line = 1, 20000 do
  local words = {}
  for word = 1, 12 do
    state = state * 48271 % 2147483647
    words[word] = vocabulary[state % (1 + math.floor(state / 7) % 20000)]
  end
  lines[line] = table.concat(words, " ")
end

local counts = {}
for _ = 1, 15 do
  for _, line in ipairs(lines) do
    for word in line:gmatch("%S+") do counts[word] = (counts[word] or 0) + 1 end
  end
end
local size, most = 0, 0
for _, count in pairs(counts) do size, most = size + 1, math.max(most, count) end
print(size .. " " .. most)
