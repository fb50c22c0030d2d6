local LIMIT = 25000000
local floor = math.floor

local total = 0
for i = 1, LIMIT do
    local n = i
    while n > 0 do
        total = total + n % 10
        n = floor(n / 10)
    end
end
print(string.format("%d", total))
