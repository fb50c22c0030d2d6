local total = 0
for n = 1, 7000 do
  for d = 1, n / 2 do
    if n % d == 0 then total = total + d end
  end
end
print(total)
