local SIZE = 4096
local ROUNDS = 4000

local function reorder(re, im)
  local j = 1
  for i = 2, SIZE do
    local bit = SIZE // 2
    while j > bit do
      j = j - bit
      bit = bit // 2
    end
    j = j + bit
    if i < j then
      re[i], re[j] = re[j], re[i]
      im[i], im[j] = im[j], im[i]
    end
  end
end

local function transform(re, im, cosines, sines)
  reorder(re, im)
  local half = 1
  while half < SIZE do
    local stride = SIZE // (2 * half)
    for start = 1, SIZE, 2 * half do
      for k = 0, half - 1 do
        local turn = k * stride + 1
        local c, s = cosines[turn], sines[turn]
        local a = start + k
        local b = a + half
        local re_a, im_a, re_b, im_b = re[a], im[a], re[b], im[b]
        local turned_re = re_b * c - im_b * s
        local turned_im = re_b * s + im_b * c
        re[b], im[b] = re_a - turned_re, im_a - turned_im
        re[a], im[a] = re_a + turned_re, im_a + turned_im
      end
    end
    half = half * 2
  end
end

local cosines, sines, re, im = {}, {}, {}, {}
for k = 0, SIZE // 2 - 1 do
  cosines[k + 1] = math.cos(-2 * math.pi * k / SIZE)
  sines[k + 1] = math.sin(-2 * math.pi * k / SIZE)
end
local total = 0.0
for shift = 1, ROUNDS do
  for i = 1, SIZE do
    re[i] = (i - 1 + shift) % 17 / 16
    im[i] = 0.0
  end
  transform(re, im, cosines, sines)
  total = total + (math.abs(re[shift + 1]) + math.abs(im[shift + 1]))
end
print(math.floor(total * 1e3))
