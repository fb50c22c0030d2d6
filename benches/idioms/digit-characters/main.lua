local function checksum(digits, start)
  local total = 0
  for i = start, #digits do total = total + tonumber(digits:sub(i, i)) end
  return total
end

local digits = string.rep("8052917463", 600)
local total = 0
for start = 1, #digits do total = total + checksum(digits, start) end
print(total)
