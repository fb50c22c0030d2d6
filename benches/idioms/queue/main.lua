local queue = {}
for i = 1, 2000 do queue[i] = i end
-- `table.remove(queue, 1)` takes linear time, so the front is an index that moves on.
local front, total = 1, 0
for n = 1, 3000000 do
  local first = queue[front]
  front = front + 1
  total = total + first
  queue[front + 1999] = (first + n) % 1000
end
print(total)
