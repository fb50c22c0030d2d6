local lines = {}
for i = 1, 1000000 do
  lines[i] = string.format("%8d %10.2f %.4f", i, i / 7, math.sqrt(i))
end
print(#table.concat(lines, "\n") .. " " .. lines[#lines])
