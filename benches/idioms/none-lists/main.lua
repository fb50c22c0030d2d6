local function empty_slots(count)
  local slots = {}
  for i = 1, count do slots[i] = false end
  return slots
end

local recent = {}
for i = 1, 100 do recent[i] = empty_slots(16) end
local filled = 0
for n = 1, 2000000 do
  local slots = empty_slots(16 + n % 8)
  slots[n % 13 + 1] = n
  if recent[n % 100 + 1][n % 11 + 1] then filled = filled + 1 end
  recent[n % 100 + 1] = slots
end
print(filled)
