const LIMIT = 25000000;

let total = 0;
for (let i = 1; i <= LIMIT; i++) {
    let n = i;
    while (n > 0) {
        total += n % 10;
        n = Math.floor(n / 10);
    }
}
console.log(total);
