const BALLS = 200;
const STEPS = 15000;
const DT = 0.01;
const GRAVITY = [0, -10];
const BOX = [100, 50];

let state = 1;
function random(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

const add = (a, b) => [a[0] + b[0], a[1] + b[1]];
const scale = (a, k) => [a[0] * k, a[1] * k];

function bounce(ball, axis, wall) {
  ball.position[axis] = wall;
  ball.velocity[axis] = -ball.velocity[axis];
  ball.bounces++;
}

function move(ball) {
  ball.velocity = add(ball.velocity, scale(GRAVITY, DT));
  ball.position = add(ball.position, scale(ball.velocity, DT));
  for (let axis = 0; axis < 2; axis++) {
    if (ball.position[axis] < 0) bounce(ball, axis, 0);
    else if (ball.position[axis] > BOX[axis]) bounce(ball, axis, BOX[axis]);
  }
}

const balls = Array.from({ length: BALLS }, () => ({
  position: [random(100), random(50)],
  velocity: [random(61) - 30, random(61) - 30],
  bounces: 0,
}));
for (let step = 0; step < STEPS; step++) {
  for (const ball of balls) move(ball);
}
console.log(balls.reduce((bounces, ball) => bounces + ball.bounces, 0));
