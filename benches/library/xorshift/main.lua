local band, bxor, lshift, rshift = bit.band, bit.bxor, bit.lshift, bit.rshift

local function tally(count)
  local x, bins = bit.tobit(2463534242), {}
  for bin = 1, 16 do bins[bin] = 0 end
  for _ = 1, count do
    x = bxor(x, lshift(x, 13))
    x = bxor(x, rshift(x, 17))
    x = bxor(x, lshift(x, 5))
    local bin = band(x, 15) + 1
    bins[bin] = bins[bin] + 1
  end
  return bins
end
print(math.max(unpack(tally(100000000))))
