local LIMIT = 1100000

local function chain_length(n)
  local steps = 0
  while n ~= 1 do
    if n % 2 == 0 then
      n = n // 2
    else
      n = 3 * n + 1
    end
    steps = steps + 1
  end
  return steps
end

local best_start, best_steps = 1, 0
for start = 1, LIMIT do
  local steps = chain_length(start)
  if steps > best_steps then
    best_start, best_steps = start, steps
  end
end
print(best_start)
print(best_steps)
