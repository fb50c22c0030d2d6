local ops = { "push", "push", "add", "push", "swap", "drop", "push", "add", "drop" }
local depth, total = 0, 0
for _ = 1, 4000000 do
  for i = 1, #ops do
    local op = ops[i]
    if op == "push" then
      depth = depth + 1
    elseif op == "add" or op == "drop" then
      depth = depth - 1
    elseif op == "swap" then
      total = total + depth
    end
  end
end
print(total)
