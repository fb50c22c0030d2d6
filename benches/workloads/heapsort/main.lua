local COUNT = 1500000

local function sift(items, root, size)
    while 2 * root <= size do
        local child = 2 * root
        if child < size and items[child] < items[child + 1] then child = child + 1 end
        if items[root] >= items[child] then return end
        items[root], items[child] = items[child], items[root]
        root = child
    end
end

local items = {}
local seed = 1
for i = 1, COUNT do
    seed = seed * 16807 % 2147483647
    items[i] = seed
end
for root = math.floor(COUNT / 2), 1, -1 do sift(items, root, COUNT) end
for last = COUNT, 2, -1 do
    items[1], items[last] = items[last], items[1]
    sift(items, 1, last - 1)
end

local checksum = 0
for i = 1, COUNT do
    checksum = (checksum * 31 + items[i]) % 1000000007
end
print(string.format("%d", checksum))
