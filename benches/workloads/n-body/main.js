const STEPS = 4000000;
const DT = 0.01;

function body(x, y, z, vx, vy, vz, mass) {
  return { x, y, z, vx, vy, vz, mass };
}

function advance(bodies) {
  for (let i = 0; i < bodies.length; i++) {
    const a = bodies[i];
    for (let j = i + 1; j < bodies.length; j++) {
      const b = bodies[j];
      const dx = a.x - b.x;
      const dy = a.y - b.y;
      const dz = a.z - b.z;
      const squared = dx * dx + dy * dy + dz * dz;
      const scale = DT / (squared * Math.sqrt(squared));
      const pullOnA = b.mass * scale;
      const pullOnB = a.mass * scale;
      a.vx -= dx * pullOnA;
      a.vy -= dy * pullOnA;
      a.vz -= dz * pullOnA;
      b.vx += dx * pullOnB;
      b.vy += dy * pullOnB;
      b.vz += dz * pullOnB;
    }
  }
  for (const a of bodies) {
    a.x += DT * a.vx;
    a.y += DT * a.vy;
    a.z += DT * a.vz;
  }
}

function energy(bodies) {
  let total = 0;
  for (let i = 0; i < bodies.length; i++) {
    const a = bodies[i];
    total += 0.5 * a.mass * (a.vx * a.vx + a.vy * a.vy + a.vz * a.vz);
    for (let j = i + 1; j < bodies.length; j++) {
      const b = bodies[j];
      const dx = a.x - b.x;
      const dy = a.y - b.y;
      const dz = a.z - b.z;
      total -= (a.mass * b.mass) / Math.sqrt(dx * dx + dy * dy + dz * dz);
    }
  }
  return total;
}

const bodies = [
  body(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 40.0),
  body(5.0, 0.0, 0.1, 0.0, 2.8, 0.02, 0.04),
  body(0.0, 9.5, -0.4, -2.05, 0.0, 0.01, 0.012),
  body(-19.0, 0.0, 0.2, 0.0, -1.45, -0.01, 0.002),
  body(0.0, -30.0, 0.5, 1.15, 0.0, 0.03, 0.002),
];
console.log(Math.floor(energy(bodies) * 1e9));
for (let step = 0; step < STEPS; step++) {
  advance(bodies);
}
console.log(Math.floor(energy(bodies) * 1e9));
