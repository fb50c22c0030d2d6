local REPEATS = 300
local KEYWORDS = { "let", "if", "then", "else", "while", "return" }
local SAMPLE = [[
let total_2 = (price + 125) * count;
if total_2 >= 4096 then label = 'too large' else label = 'fine';
while index != 17 { index = index + step / 3; }
return label;
]]

local function is_digit(c) return c >= "0" and c <= "9" end
local function is_letter(c) return (c >= "a" and c <= "z") or (c >= "A" and c <= "Z") or c == "_" end
local function is_word_part(c) return is_letter(c) or is_digit(c) end

local function is_keyword(word)
  for _, keyword in ipairs(KEYWORDS) do
    if keyword == word then return true end
  end
  return false
end

local function read_while(text, start, accepts)
  local i = start
  while i <= #text and accepts(text:sub(i, i)) do i = i + 1 end
  return text:sub(start, i - 1)
end

local function tokenize(text)
  local tokens, i = {}, 1
  while i <= #text do
    local c = text:sub(i, i)
    if c == " " or c == "\n" then
      i = i + 1
    elseif is_digit(c) then
      local digits = read_while(text, i, is_digit)
      tokens[#tokens + 1] = { kind = "number", value = tonumber(digits) }
      i = i + #digits
    elseif is_letter(c) then
      local word = read_while(text, i, is_word_part)
      tokens[#tokens + 1] = { kind = is_keyword(word) and "keyword" or "name", value = word }
      i = i + #word
    elseif c == "'" then
      local quoted = read_while(text, i + 1, function(next) return next ~= "'" end)
      tokens[#tokens + 1] = { kind = "string", value = quoted }
      i = i + #quoted + 2
    else
      if text:sub(i + 1, i + 1) == "=" then c = c .. "=" end
      tokens[#tokens + 1] = { kind = "symbol", value = c }
      i = i + #c
    end
  end
  return tokens
end

local text = SAMPLE:rep(100)
local keywords, numbers, characters = 0, 0, 0
for _ = 1, REPEATS do
  for _, token in ipairs(tokenize(text)) do
    if token.kind == "keyword" then
      keywords = keywords + 1
    elseif token.kind == "number" then
      numbers = numbers + token.value
    else
      characters = characters + #token.value
    end
  end
end
print(keywords)
print(numbers)
print(characters)
