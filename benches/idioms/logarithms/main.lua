local total = 0
for i = 1, 20000000 do total = total + math.log(i) / math.log(10) end
print(math.floor(total))
