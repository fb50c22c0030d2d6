local recent = {}
for i = 1, 100 do recent[i] = "" end
local total = 0
for n = 1, 3000000 do
  total = total + #recent[n % 100 + 1]
  recent[n % 100 + 1] = "row " .. n % 5000 .. ":"
end
print(total)
