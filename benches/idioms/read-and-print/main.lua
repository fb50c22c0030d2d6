for _ = 1, tonumber(io.read()) do
  local n = tonumber(io.read())
  io.write(n * n % 1009, "\n")
end
