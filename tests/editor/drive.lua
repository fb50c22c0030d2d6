-- Sets Neovim up with the manual's own lines, and runs the case that $CASE names.

local manual = table.concat(vim.fn.readfile(vim.env.ROOT .. "/docs/tools.md"), "\n")
local WAIT = 60000

function same(found, wanted)
  if not vim.deep_equal(found, wanted) then
    error(("found %s, but wanted %s"):format(vim.inspect(found), vim.inspect(wanted)), 2)
  end
end

local published = 0
local publish = vim.lsp.handlers["textDocument/publishDiagnostics"]
vim.lsp.handlers["textDocument/publishDiagnostics"] = function(error, result, ...)
  publish(error, result, ...)
  local version = vim.lsp.util.buf_versions[vim.api.nvim_get_current_buf()]
  if result.uri == vim.uri_from_bufnr(0) and result.version == version then published = published + 1 end
end

-- Does something, and waits until the server has told the problems of the text.
local function settle(action)
  local before = published
  action()
  assert(vim.wait(WAIT, function() return published > before end, 5), "no diagnostics came")
end

function save(name, text)
  vim.fn.writefile(vim.split(text, "\n"), name, "b")
end

function open(name, text)
  save(name, text)
  settle(function() vim.cmd("edit " .. vim.fn.fnameescape(name)) end)
end

function press(keys)
  settle(function() vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "nx", false) end)
end

-- Each as "line:byte severity message", counted from 1.
function problems()
  return vim.tbl_map(function(found)
    return ("%d:%d %s %s"):format(found.lnum + 1, found.col + 1, vim.diagnostic.severity[found.severity], found.message)
  end, vim.diagnostic.get(0))
end

-- Makes a request with the cursor on the first match of a pattern.
function ask(method, pattern)
  vim.fn.cursor(1, 1)
  assert(not pattern or vim.fn.search(pattern, "c") > 0, "the text lacks the pattern")
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, WAIT)))
  assert(not answer.error, vim.inspect(answer.error))
  return answer.result
end

function hover(pattern)
  local answer = ask("hover", pattern)
  return answer and answer.contents.value
end

-- Follows a name, and gives the file and the rest of the line at which that ends.
function follow(pattern)
  vim.lsp.util.jump_to_location(ask("definition", pattern), "utf-16")
  return vim.fn.expand("%:t") .. ": " .. vim.fn.getline("."):sub(vim.fn.col("."))
end

function offers(pattern, names)
  local labels = vim.tbl_map(function(item) return item.label end, ask("completion", pattern) or {})
  return vim.tbl_filter(function(name) return vim.tbl_contains(labels, name) end, names)
end

local passed, problem = pcall(function()
  assert(loadstring(manual:match("```lua\n(.-)```")))()
  dofile(vim.env.CASE)
end)
if passed then io.stdout:write("passed") else io.stderr:write(tostring(problem)) end
vim.cmd("qall!")
