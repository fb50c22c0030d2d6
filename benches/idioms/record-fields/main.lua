local function build(low, high)
  if low > high then return nil end
  local middle = math.floor((low + high) / 2)
  return { key = middle, left = build(low, middle - 1), right = build(middle + 1, high) }
end

local function depth_of(node, key)
  local depth = 0
  while node do
    if key == node.key then break end
    if key < node.key then node = node.left else node = node.right end
    depth = depth + 1
  end
  return depth
end

local tree = build(0, 999)
local total = 0
for n = 1, 4000000 do total = total + depth_of(tree, n % 1100) end
print(total)
