local total = 0
for i = 1, 40000000 do total = total + math.sqrt(i * 0.25) end
print(math.floor(total))
