const TICKS = 3500000;

const newTask = (handler) => ({ handler, first: null, last: null, handled: 0 });

function send(task, kind, value) {
  const message = { kind, value, next: null };
  if (task.first === null) task.first = message;
  else task.last.next = message;
  task.last = message;
}

function receive(task) {
  const message = task.first;
  task.first = message.next;
  task.handled++;
  return message;
}

function newStore() {
  let total = 0;
  return newTask((message) => {
    if (message.kind === "add") total = (total + message.value) % 1000003;
    else console.log(total);
  });
}

function newWorker(factor, output) {
  return newTask((message) => {
    const value = (message.value * factor) % 1009;
    send(output, "add", value);
    if (value % 3 === 0) send(output, "add", 1);
  });
}

function newDealer(workers) {
  return newTask((message) => {
    for (let k = 0; k <= message.value % 4; k++) {
      send(workers[(message.value + k) % workers.length], "work", message.value + k);
    }
  });
}

function runFirstReady(tasks) {
  for (const task of tasks) {
    if (task.first !== null) {
      task.handler(receive(task));
      return true;
    }
  }
  return false;
}

const store = newStore();
const workers = [newWorker(3, store), newWorker(5, store), newWorker(7, store)];
const dealer = newDealer(workers);
const tasks = [workers[0], store, workers[1], workers[2], dealer];
let idle = 0;
for (let tick = 1; tick <= TICKS; tick++) {
  if (tick % 7 === 0) send(dealer, "deal", tick % 1000);
  if (!runFirstReady(tasks)) idle++;
}
send(store, "report", 0);
while (runFirstReady(tasks));
for (const task of tasks) console.log(task.handled);
console.log(idle);
