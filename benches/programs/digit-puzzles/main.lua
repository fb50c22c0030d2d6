local LIMIT = 150000

local function digits_of(n)
  local text, digits = tostring(n), {}
  for i = 1, #text do digits[i] = tonumber(text:sub(i, i)) end
  return digits
end

local function is_palindrome(text)
  local backwards = ""
  for i = 1, #text do backwards = text:sub(i, i) .. backwards end
  return backwards == text
end

local function factorial_sum(n)
  local factorials = { 1, 1, 2, 6, 24, 120, 720, 5040, 40320, 362880 }
  local total = 0
  for _, digit in ipairs(digits_of(n)) do total = total + factorials[digit + 1] end
  return total
end

local function digit_counts(n)
  local counts = { 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 }
  while n > 0 do
    counts[n % 10 + 1] = counts[n % 10 + 1] + 1
    n = math.floor(n / 10)
  end
  return counts
end

local function same(a, b)
  for i = 1, #a do
    if a[i] ~= b[i] then return false end
  end
  return true
end

local function is_happy(n)
  while n ~= 1 and n ~= 4 do
    local total = 0
    while n > 0 do
      local digit = n % 10
      total = total + digit * digit
      n = math.floor(n / 10)
    end
    n = total
  end
  return n == 1
end

local palindromes, factorial_sums, shuffled_triples, happy = 0, 0, 0, 0
for n = 1, LIMIT do
  if is_palindrome(tostring(n)) then palindromes = palindromes + n end
  if factorial_sum(n) == n then factorial_sums = factorial_sums + n end
  if same(digit_counts(n), digit_counts(3 * n)) then shuffled_triples = shuffled_triples + 1 end
  if is_happy(n) then happy = happy + 1 end
end
print(palindromes)
print(factorial_sums)
print(shuffled_triples)
print(happy)
