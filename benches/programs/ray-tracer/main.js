const SIZE = 450;

const vector = (x, y, z) => ({ x, y, z });
const add = (a, b) => vector(a.x + b.x, a.y + b.y, a.z + b.z);
const subtract = (a, b) => vector(a.x - b.x, a.y - b.y, a.z - b.z);
const scale = (a, k) => vector(a.x * k, a.y * k, a.z * k);
const dot = (a, b) => a.x * b.x + a.y * b.y + a.z * b.z;
const unit = (a) => scale(a, 1 / Math.sqrt(dot(a, a)));

const LIGHT = vector(5, 8, -3);
const SPHERES = [
  { centre: vector(0, 0, 5), radius: 1, colour: vector(1, 0, 0), shine: 0.5 },
  { centre: vector(2.2, 0.3, 6), radius: 1.3, colour: vector(0, 1, 0.2), shine: 0.3 },
  { centre: vector(-2, -0.4, 4), radius: 0.6, colour: vector(0, 0.3, 1), shine: 0 },
  { centre: vector(-1.5, 1.5, 8), radius: 2, colour: vector(1, 1, 1), shine: 0.8 },
  { centre: vector(0, -101, 5), radius: 100, colour: vector(1, 1, 0), shine: 0.2 },
];

function distanceTo(sphere, origin, direction) {
  const offset = subtract(sphere.centre, origin);
  const along = dot(offset, direction);
  const gap = sphere.radius ** 2 - dot(offset, offset) + along ** 2;
  if (gap < 0) return null;
  const distance = along - Math.sqrt(gap);
  return distance > 0.001 ? distance : null;
}

function nearestHit(origin, direction) {
  let nearest = null;
  for (const sphere of SPHERES) {
    const distance = distanceTo(sphere, origin, direction);
    if (distance !== null && (nearest === null || distance < nearest.distance)) {
      nearest = { distance, sphere };
    }
  }
  return nearest;
}

function trace(origin, direction, bounces) {
  const hit = nearestHit(origin, direction);
  if (hit === null) return vector(0.2, 0.3, 0.5);
  const sphere = hit.sphere;
  const point = add(origin, scale(direction, hit.distance));
  const normal = unit(subtract(point, sphere.centre));
  const toLight = unit(subtract(LIGHT, point));
  let brightness = 0.1;
  if (nearestHit(point, toLight) === null) brightness += Math.max(0, dot(normal, toLight));
  let colour = scale(sphere.colour, brightness);
  if (bounces > 0 && sphere.shine > 0) {
    const mirrored = subtract(direction, scale(normal, 2 * dot(direction, normal)));
    colour = add(colour, scale(trace(point, mirrored, bounces - 1), sphere.shine));
  }
  return colour;
}

let total = vector(0, 0, 0);
for (let y = 0; y < SIZE; y++) {
  for (let x = 0; x < SIZE; x++) {
    const direction = unit(vector(x / SIZE - 0.5, 0.5 - y / SIZE, 0.8));
    total = add(total, trace(vector(0, 0, 0), direction, 3));
  }
}
for (const channel of [total.x, total.y, total.z]) console.log(Math.floor(channel));
