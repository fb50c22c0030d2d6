local BALLS = 200
local STEPS = 15000
local DT = 0.01
local GRAVITY = { 0, -10 }
local BOX = { 100, 50 }

local state = 1
local function random(limit)
  state = state * 48271 % 2147483647
  return state % limit
end

local function add(a, b) return { a[1] + b[1], a[2] + b[2] } end
local function scale(a, k) return { a[1] * k, a[2] * k } end

local function bounce(ball, axis, wall)
  ball.position[axis] = wall
  ball.velocity[axis] = -ball.velocity[axis]
  ball.bounces = ball.bounces + 1
end

local function move(ball)
  ball.velocity = add(ball.velocity, scale(GRAVITY, DT))
  ball.position = add(ball.position, scale(ball.velocity, DT))
  for axis = 1, 2 do
    if ball.position[axis] < 0 then
      bounce(ball, axis, 0)
    elseif ball.position[axis] > BOX[axis] then
      bounce(ball, axis, BOX[axis])
    end
  end
end

local balls = {}
for i = 1, BALLS do
  balls[i] = {
    position = { random(100), random(50) },
    velocity = { random(61) - 30, random(61) - 30 },
    bounces = 0,
  }
end
for _ = 1, STEPS do
  for _, ball in ipairs(balls) do move(ball) end
end
local bounces = 0
for _, ball in ipairs(balls) do bounces = bounces + ball.bounces end
print(bounces)
