local function backwards(text)
  local s = ""
  for i = 1, #text do s = text:sub(i, i) .. s end
  return s
end

local text = string.rep("a short line to turn round ", 40)
local total = 0
for n = 1, 7000 do
  text = backwards(text)
  total = total + text:byte(n % #text + 1)
end
print(total)
