local MAX_DEPTH = 15

local function build(depth)
  if depth == 0 then return {} end
  return { build(depth - 1), (build(depth - 1)) }
end

local function count_nodes(tree)
  if not tree[1] then return 1 end
  return 1 + count_nodes(tree[1]) + count_nodes(tree[2])
end

local long_lived = build(MAX_DEPTH)
for depth = 4, MAX_DEPTH, 2 do
  local nodes = 0
  for _ = 1, 2 ^ (MAX_DEPTH - depth + 5) do
    nodes = nodes + count_nodes(build(depth))
  end
  print(nodes)
end
print(count_nodes(long_lived))
