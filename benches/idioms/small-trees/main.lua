local function grow(depth, label)
  if depth == 0 then return false end
  return { label, depth, grow(depth - 1, label + 1), grow(depth - 1, label + 2) }
end

local function weigh(node)
  return node and node[1] * node[2] + weigh(node[3]) + weigh(node[4]) or 0
end

local total = 0
for n = 1, 6000 do total = total + weigh(grow(10, n % 10)) end
print(total)
