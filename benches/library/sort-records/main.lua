local state, records = 1, {}
for id = 1, 1000000 do
  state = state * 48271 % 2147483647
  records[id] = { id, state / 2147483647 }
end
table.sort(records, function(a, b) return a[2] < b[2] end)
print(records[500001][1])
