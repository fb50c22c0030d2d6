local TICKS = 3500000

local function new_task(handler) return { handler = handler, handled = 0 } end

local function send(task, kind, value)
  local message = { kind = kind, value = value }
  if task.first == nil then task.first = message else task.last.next = message end
  task.last = message
end

local function receive(task)
  local message = task.first
  task.first = message.next
  task.handled = task.handled + 1
  return message
end

local function new_store()
  local total = 0
  return new_task(function(message)
    if message.kind == "add" then total = (total + message.value) % 1000003 else print(total) end
  end)
end

local function new_worker(factor, output)
  return new_task(function(message)
    local value = message.value * factor % 1009
    send(output, "add", value)
    if value % 3 == 0 then send(output, "add", 1) end
  end)
end

local function new_dealer(workers)
  return new_task(function(message)
    for k = 0, message.value % 4 do
      send(workers[(message.value + k) % #workers + 1], "work", message.value + k)
    end
  end)
end

local function run_first_ready(tasks)
  for _, task in ipairs(tasks) do
    if task.first then
      task.handler(receive(task))
      return true
    end
  end
  return false
end

local store = new_store()
local workers = { new_worker(3, store), new_worker(5, store), new_worker(7, store) }
local dealer = new_dealer(workers)
local tasks = { workers[1], store, workers[2], workers[3], dealer }
local idle = 0
for tick = 1, TICKS do
  if tick % 7 == 0 then send(dealer, "deal", tick % 1000) end
  if not run_first_ready(tasks) then idle = idle + 1 end
end
send(store, "report", 0)
while run_first_ready(tasks) do end
for _, task in ipairs(tasks) do print(task.handled) end
print(idle)
