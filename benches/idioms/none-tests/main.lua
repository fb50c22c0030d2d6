local function count_missing(node)
  local count = 0
  while node ~= nil do
    if node.value == nil then count = count + 1 end
    node = node.next
  end
  return count
end

local chain = nil
local total = 0
for n = 1, 10000 do
  chain = { value = n % 3 ~= 0 and n or nil, next = chain }
  total = total + count_missing(chain)
end
print(total)
