local SIZE = 2000

local x, col = {}, {}
for k = 0, SIZE - 1 do x[k + 1], col[k + 1] = k % 17, k * k % SIZE + 1 end
local total = 0
for step = 1, 80000 do
  x[step % SIZE + 1] = x[step % SIZE + 1] + 1
  for k = 1, SIZE do total = total + x[col[k]] end
end
print(total)
