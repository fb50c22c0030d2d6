local function adder(amount) return function(x) return x + amount end end
local function twice(change, x) return change(change(x)) end

local total = 0
for n = 1, 12000000 do total = twice(adder(n), total) % 1000003 end
print(total)
