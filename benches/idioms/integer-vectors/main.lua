local function dot(a, b) return a[1] * b[1] + a[2] * b[2] + a[3] * b[3] end

local normals = { { 0, 0, 5 }, { 0.5, 1, 0 }, { 1, 0.25, -2 }, { -1.5, 0.5, 0.75 }, { 3, -1, 0 } }
local light = { 0, 1, 0.5 }
local total = 0
for step = 1, 8000000 do
  light[1] = step / 8000000
  for i = 1, #normals do total = total + dot(normals[i], light) end
end
print(math.floor(total))
