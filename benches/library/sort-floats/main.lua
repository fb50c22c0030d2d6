local state, numbers = 1, {}
for i = 1, 1000000 do
  state = state * 48271 % 2147483647
  numbers[i] = state / 2147483647
end
table.sort(numbers)
print(math.floor(numbers[500001] * 1e9))
