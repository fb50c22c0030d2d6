local stack, total = {}, 0
for n = 1, 15000000 do
  local value = n * 37 % 101
  while #stack > 0 and stack[#stack] <= value do total = total + table.remove(stack) end
  stack[#stack + 1] = value
end
print(total)
