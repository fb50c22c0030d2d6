local total = 0
for i = 1, 80000000 do
  local x = i * 1e-8
  total = total + (x ^ 2 + (1 - x) ^ 2)
end
print(math.floor(total))
