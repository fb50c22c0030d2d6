local function same(a, b) return a[1] == b[1] and a[2] == b[2] end

local function cells_before(goal)
  local count = 0
  for i = 0, 99 do
    for j = 0, 99 do
      if same(goal, { i, j }) then return count end
      count = count + 1
    end
  end
end

local total = 0
for n = 1, 12000 do total = total + cells_before({ n * 7 % 100, n * 13 % 97 }) end
print(total)
