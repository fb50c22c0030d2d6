local LIMIT = 220000000

local total = 0
for i = 1, LIMIT do
  total = total + i % 7
end
print(total)
