local lengths = { 1 }
local function chain(n)
  local found = lengths[n]
  if found then return found end
  local length = 1 + chain(n % 2 == 0 and n / 2 or 3 * n + 1)
  lengths[n] = length
  return length
end

local known = {}
local function partitions(n, largest)
  if n == 0 then return 1 end
  if n < 0 or largest == 0 then return 0 end
  local key = n * 10000 + largest
  if not known[key] then
    known[key] = (partitions(n - largest, largest) + partitions(n, largest - 1)) % 1000000007
  end
  return known[key]
end

local longest = 0
for n = 1, 500000 do longest = math.max(longest, chain(n)) end
print(longest)
print(partitions(1200, 1200))
