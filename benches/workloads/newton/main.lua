local COUNT = 2500000
local abs = math.abs

local function solve(f, slope, goal)
  local x = 1.0
  for _ = 1, 100 do
    local change = (f(x) - goal) / slope(x)
    x = x - change
    if abs(change) < 1e-9 then break end
  end
  return x
end

local function square(x) return x * x end
local function square_slope(x) return 2.0 * x end
local function cubic(x) return x * x * x + x end
local function cubic_slope(x) return 3.0 * x * x + 1.0 end

local total = 0.0
for i = 1, COUNT do
  local goal = i / 1000
  total = total + solve(square, square_slope, goal)
  total = total + solve(cubic, cubic_slope, goal)
end
print(math.floor(total * 1e3))
