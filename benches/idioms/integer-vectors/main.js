const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

function main() {
  const normals = [[0, 0, 5], [0.5, 1, 0], [1, 0.25, -2], [-1.5, 0.5, 0.75], [3, -1, 0]];
  const light = [0, 1, 0.5];
  let total = 0;
  for (let step = 1; step <= 8000000; step++) {
    light[0] = step / 8000000;
    for (let i = 0; i < normals.length; i++) total += dot(normals[i], light);
  }
  console.log(Math.floor(total));
}
main();
