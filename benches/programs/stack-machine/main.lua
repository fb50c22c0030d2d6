local LIMIT = 180000
local N, A, B, TOTAL = 1, 2, 3, 4

local PROGRAM = {
  { "push", LIMIT }, { "store", N },
  -- 3: the next n
  { "load", N }, { "jump_if_zero", 27 },
  { "load", N }, { "store", A }, { "push", 5040 }, { "store", B },
  -- 9: a step of Euclid's algorithm
  { "load", B }, { "jump_if_zero", 18 },
  { "load", B }, { "load", A }, { "load", B }, { "mod" }, { "store", B }, { "store", A },
  { "jump", 9 },
  -- 18: add the result
  { "load", TOTAL }, { "load", A }, { "add" }, { "store", TOTAL },
  { "load", N }, { "push", 1 }, { "sub" }, { "store", N }, { "jump", 3 },
  -- 27: the end
  { "load", TOTAL }, { "print" }, { "halt" },
}

local push, take = table.insert, table.remove

local function execute(program)
  local stack, variables = {}, { 0, 0, 0, 0 }
  local position, steps = 1, 0
  while true do
    local instruction = program[position]
    local op = instruction[1]
    position = position + 1
    steps = steps + 1
    if op == "push" then
      push(stack, instruction[2])
    elseif op == "load" then
      push(stack, variables[instruction[2]])
    elseif op == "store" then
      variables[instruction[2]] = take(stack)
    elseif op == "add" then
      local right = take(stack)
      push(stack, take(stack) + right)
    elseif op == "sub" then
      local right = take(stack)
      push(stack, take(stack) - right)
    elseif op == "mod" then
      local right = take(stack)
      push(stack, take(stack) % right)
    elseif op == "jump" then
      position = instruction[2]
    elseif op == "jump_if_zero" then
      if take(stack) == 0 then position = instruction[2] end
    elseif op == "print" then
      print(take(stack))
    elseif op == "halt" then
      return steps
    end
  end
end

print(execute(PROGRAM))
