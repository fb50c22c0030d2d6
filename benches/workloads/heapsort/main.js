const COUNT = 1500000;

function sift(items, root, size) {
    while (2 * root + 1 < size) {
        let child = 2 * root + 1;
        if (child + 1 < size && items[child] < items[child + 1]) child += 1;
        if (items[root] >= items[child]) return;
        const held = items[root];
        items[root] = items[child];
        items[child] = held;
        root = child;
    }
}

const items = new Array(COUNT).fill(0);
let seed = 1;
for (let i = 0; i < COUNT; i++) {
    seed = (seed * 16807) % 2147483647;
    items[i] = seed;
}
for (let root = COUNT / 2 - 1; root >= 0; root--) sift(items, root, COUNT);
for (let last = COUNT - 1; last >= 1; last--) {
    const held = items[0];
    items[0] = items[last];
    items[last] = held;
    sift(items, 0, last);
}

let checksum = 0;
for (let i = 0; i < COUNT; i++) {
    checksum = (checksum * 31 + items[i]) % 1000000007;
}
console.log(checksum);
