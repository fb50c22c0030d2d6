local x = 1ULL
for _ = 1, 20000000 do x = x * 6364136223846793005ULL + 1442695040888963407ULL end
print((tostring(x):gsub("ULL", "")))
