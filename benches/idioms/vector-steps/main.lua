local DT = 0.001

local function add(a, b) return { a[1] + b[1], a[2] + b[2], a[3] + b[3] } end
local function scale(a, k) return { a[1] * k, a[2] * k, a[3] * k } end

local p, v = { 1, 0, 0.5 }, { 0, 1, 0.25 }
for _ = 1, 8000000 do
  v = add(v, scale(p, -DT))
  p = add(p, scale(v, DT))
end
print(math.floor((p[1] + p[2] + p[3]) * 1e9))
