local function same(a, b)
  for i = 1, #a do
    if a[i] ~= b[i] then return false end
  end
  return true
end

local board = { 0, 0, 0, 0, 0, 0, 0, 0, 0 }
local unchanged = 0
for n = 1, 4000000 do
  local moved = { unpack(board) }
  moved[n % 9 + 1] = n % 31 % 2
  if same(moved, board) then unchanged = unchanged + 1 end
  board = moved
end
print(unchanged)
