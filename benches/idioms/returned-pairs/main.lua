local function divide(a, b)
  local q = math.floor(a / b)
  return { q, a - q * b }
end

local total = 0
for n = 1, 40000000 do
  local result = divide(n, 60)
  total = total + result[1] + result[2]
end
print(string.format("%d", total))
