const THROWS = 2200000;

function newGenerator(state) {
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

const ball = (centre, radius) => (p) =>
  (p[0] - centre[0]) ** 2 + (p[1] - centre[1]) ** 2 + (p[2] - centre[2]) ** 2 <= radius ** 2;

const ring = (radius, thickness) => (p) =>
  (Math.sqrt(p[0] ** 2 + p[1] ** 2) - radius) ** 2 + p[2] ** 2 <= thickness ** 2;

const without = (shape, hole) => (p) => shape(p) && !hole(p);

const between = (random, low, high) => low + (high - low) * random();

function volume(shape, random) {
  let hits = 0;
  for (let i = 0; i < THROWS; i++) {
    const point = [between(random, -2, 2), between(random, -2, 2), between(random, -2, 2)];
    if (shape(point)) hits++;
  }
  return (4 ** 3 * hits) / THROWS;
}

const shapes = [
  ball([0, 0, 0], 2),
  ring(1.5, 0.5),
  without(ball([0, 0, 0], 2), ball([1, 0, 0.5], 1)),
];
const random = newGenerator(1);
for (const shape of shapes) console.log(Math.floor(volume(shape, random) * 10000));
