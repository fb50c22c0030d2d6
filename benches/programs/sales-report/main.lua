local ORDERS = 20000
local REPORTS = 70
local REGIONS = { "north", "south", "east", "west" }

local state = 1
local function random(limit)
  state = state * 48271 % 2147483647
  return state % limit
end

local function filter(items, keeps)
  local result = {}
  for _, item in ipairs(items) do
    if keeps(item) then result[#result + 1] = item end
  end
  return result
end

local function map(items, change)
  local result = {}
  for i, item in ipairs(items) do result[i] = change(item) end
  return result
end

local function part(items, first, last)
  local result = {}
  for i = first, last do result[i - first + 1] = items[i] end
  return result
end

local function fold(items, total, combine)
  for _, item in ipairs(items) do total = combine(total, item) end
  return total
end

local function merge_sort(items, key)
  if #items < 2 then return items end
  local middle = math.floor(#items / 2)
  local left = merge_sort(part(items, 1, middle), key)
  local right = merge_sort(part(items, middle + 1, #items), key)
  local result, i, j = {}, 1, 1
  while i <= #left or j <= #right do
    if j > #right or (i <= #left and key(left[i]) <= key(right[j])) then
      result[#result + 1] = left[i]
      i = i + 1
    else
      result[#result + 1] = right[j]
      j = j + 1
    end
  end
  return result
end

local function worth(order) return order.quantity * order.price end

local function best_hundred(orders, region, least)
  local chosen = filter(orders, function(order)
    return order.region == region and order.quantity >= least
  end)
  local ranked = merge_sort(chosen, function(order) return -worth(order) end)
  return fold(map(part(ranked, 1, 100), worth), 0, function(total, value) return total + value end)
end

local orders = {}
for i = 1, ORDERS do
  orders[i] = {
    region = REGIONS[1 + random(4)],
    quantity = 1 + random(20),
    price = random(10000) / 100,
  }
end
local total = 0
for report = 1, REPORTS do
  total = total + best_hundred(orders, REGIONS[1 + report % 4], report % 15)
end
print(math.floor(total))
