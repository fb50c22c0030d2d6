local COUNT = 2400000

local function quicksort(items, low, high)
  if low >= high then return end
  local pivot = items[low]
  local i, j = low, high
  while i <= j do
    while items[i] < pivot do i = i + 1 end
    while items[j] > pivot do j = j - 1 end
    if i <= j then
      items[i], items[j] = items[j], items[i]
      i, j = i + 1, j - 1
    end
  end
  quicksort(items, low, j)
  quicksort(items, i, high)
end

local items = {}
local seed = 1
for i = 1, COUNT do
  seed = seed * 16807 % 2147483647
  items[i] = seed
end
quicksort(items, 1, COUNT)

local checksum = 0
for i = 1, COUNT do
  checksum = (checksum * 31 + items[i]) % 1000000007
end
print(checksum)
