local AIRPORTS = 450
local FLIGHTS = 4 * AIRPORTS
local NO_ROUTE = math.huge

local state = 1
local function random(limit)
  state = state * 48271 % 2147483647
  return state % limit
end

local function square(value)
  local rows = {}
  for i = 1, AIRPORTS do
    rows[i] = {}
    for j = 1, AIRPORTS do rows[i][j] = value end
  end
  return rows
end

local function find_routes(fare, next_stop)
  for k = 1, AIRPORTS do
    for i = 1, AIRPORTS do
      for j = 1, AIRPORTS do
        if fare[i][k] + fare[k][j] < fare[i][j] then
          fare[i][j] = fare[i][k] + fare[k][j]
          next_stop[i][j] = next_stop[i][k]
        end
      end
    end
  end
end

local function count_flights(next_stop, origin, goal)
  local flights = 0
  while origin ~= goal do
    origin = next_stop[origin][goal]
    flights = flights + 1
  end
  return flights
end

local fare, next_stop = square(NO_ROUTE), square(false)
for _ = 1, FLIGHTS do
  local origin = 1 + random(AIRPORTS)
  local goal = 1 + random(AIRPORTS)
  fare[origin][goal] = 20 + random(300)
  next_stop[origin][goal] = goal
end
for i = 1, AIRPORTS do fare[i][i] = 0 end
find_routes(fare, next_stop)

local fares, flights = 0, 0
for i = 1, AIRPORTS do
  for j = 1, AIRPORTS do
    if fare[i][j] ~= NO_ROUTE then
      fares = fares + fare[i][j]
      flights = flights + count_flights(next_stop, i, j)
    end
  end
end
print(fares)
print(flights)
