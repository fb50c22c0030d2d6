local INSERTS = 250000
local KEYS = 20000

local function height(node) return node and node.height or 0 end
local function lean(node) return height(node.left) - height(node.right) end

local function measure(node)
  node.height = 1 + math.max(height(node.left), height(node.right))
  return node
end

local function rotate_right(node)
  local top = node.left
  node.left = top.right
  top.right = measure(node)
  return measure(top)
end

local function rotate_left(node)
  local top = node.right
  node.right = top.left
  top.left = measure(node)
  return measure(top)
end

local function balance(node)
  if lean(node) > 1 then
    if lean(node.left) < 0 then node.left = rotate_left(node.left) end
    return rotate_right(node)
  elseif lean(node) < -1 then
    if lean(node.right) > 0 then node.right = rotate_right(node.right) end
    return rotate_left(node)
  end
  return measure(node)
end

local function add(node, key)
  if node == nil then return { key = key, count = 1, height = 1 } end
  if key < node.key then
    node.left = add(node.left, key)
  elseif key > node.key then
    node.right = add(node.right, key)
  else
    node.count = node.count + 1
  end
  return balance(node)
end

local function weighted_depth(node, depth)
  if node == nil then return 0 end
  local below = weighted_depth(node.left, depth + 1) + weighted_depth(node.right, depth + 1)
  return below + node.count * depth
end

local root, state = nil, 1
for _ = 1, INSERTS do
  state = state * 48271 % 2147483647
  root = add(root, state % KEYS)
end
print(height(root))
print(weighted_depth(root, 1))
