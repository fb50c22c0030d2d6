local SLICES = 50000000
local sqrt = math.sqrt

local function slope(x) return x / sqrt(4.0 - x * x) end

local width = 1.0 / SLICES
local total = 0.0
for i = 0, SLICES - 1 do
    local rise = slope((i + 0.5) * width)
    total = total + sqrt(1.0 + rise * rise) * width
end
print(string.format("%.0f", math.floor(total * 1e15)))
