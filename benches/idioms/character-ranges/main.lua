local function count_letters(text)
  local count = 0
  for i = 1, #text do
    local c = text:sub(i, i)
    if (c >= "a" and c <= "z") or (c >= "A" and c <= "Z") then count = count + 1 end
  end
  return count
end

local text = string.rep("Train 47 leaves Oslo at 09:15, from platform 3. ", 100)
local total = 0
for _ = 1, 3000 do total = total + count_letters(text) end
print(total)
