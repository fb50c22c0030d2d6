local STEPS = 4000000
local DT = 0.01
local sqrt = math.sqrt

local function body(x, y, z, vx, vy, vz, mass)
  return { x = x, y = y, z = z, vx = vx, vy = vy, vz = vz, mass = mass }
end

local function advance(bodies)
  local count = #bodies
  for i = 1, count do
    local a = bodies[i]
    local x, y, z, vx, vy, vz, mass = a.x, a.y, a.z, a.vx, a.vy, a.vz, a.mass
    for j = i + 1, count do
      local b = bodies[j]
      local dx, dy, dz = x - b.x, y - b.y, z - b.z
      local squared = dx * dx + dy * dy + dz * dz
      local scale = DT / (squared * sqrt(squared))
      local pull_on_a, pull_on_b = b.mass * scale, mass * scale
      vx = vx - dx * pull_on_a
      vy = vy - dy * pull_on_a
      vz = vz - dz * pull_on_a
      b.vx = b.vx + dx * pull_on_b
      b.vy = b.vy + dy * pull_on_b
      b.vz = b.vz + dz * pull_on_b
    end
    a.vx, a.vy, a.vz = vx, vy, vz
  end
  for i = 1, count do
    local a = bodies[i]
    a.x = a.x + DT * a.vx
    a.y = a.y + DT * a.vy
    a.z = a.z + DT * a.vz
  end
end

local function energy(bodies)
  local total = 0.0
  for i, a in ipairs(bodies) do
    total = total + 0.5 * a.mass * (a.vx * a.vx + a.vy * a.vy + a.vz * a.vz)
    for j = i + 1, #bodies do
      local b = bodies[j]
      local dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
      total = total - a.mass * b.mass / sqrt(dx * dx + dy * dy + dz * dz)
    end
  end
  return total
end

local bodies = {
  body(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 40.0),
  body(5.0, 0.0, 0.1, 0.0, 2.8, 0.02, 0.04),
  body(0.0, 9.5, -0.4, -2.05, 0.0, 0.01, 0.012),
  body(-19.0, 0.0, 0.2, 0.0, -1.45, -0.01, 0.002),
  body(0.0, -30.0, 0.5, 1.15, 0.0, 0.03, 0.002),
}
print(math.floor(energy(bodies) * 1e9))
for _ = 1, STEPS do
  advance(bodies)
end
print(math.floor(energy(bodies) * 1e9))
