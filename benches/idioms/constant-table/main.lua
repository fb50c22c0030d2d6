local function days_in(month)
  local days = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 }
  return days[month + 1]
end

local total = 0
for n = 1, 25000000 do total = total + days_in(n % 12) end
print(total)
