const LIMIT = 180000;
const [N, A, B, TOTAL] = [0, 1, 2, 3];

const PROGRAM = [
  ["push", LIMIT], ["store", N],
  // 2: the next n
  ["load", N], ["jump_if_zero", 26],
  ["load", N], ["store", A], ["push", 5040], ["store", B],
  // 8: a step of Euclid's algorithm
  ["load", B], ["jump_if_zero", 17],
  ["load", B], ["load", A], ["load", B], ["mod"], ["store", B], ["store", A], ["jump", 8],
  // 17: add the result
  ["load", TOTAL], ["load", A], ["add"], ["store", TOTAL],
  ["load", N], ["push", 1], ["sub"], ["store", N], ["jump", 2],
  // 26: the end
  ["load", TOTAL], ["print"], ["halt"],
];

function execute(program) {
  const stack = [];
  const variables = [0, 0, 0, 0];
  let position = 0;
  for (let steps = 1; ; steps++) {
    const instruction = program[position++];
    switch (instruction[0]) {
      case "push":
        stack.push(instruction[1]);
        break;
      case "load":
        stack.push(variables[instruction[1]]);
        break;
      case "store":
        variables[instruction[1]] = stack.pop();
        break;
      case "add": {
        const right = stack.pop();
        stack.push(stack.pop() + right);
        break;
      }
      case "sub": {
        const right = stack.pop();
        stack.push(stack.pop() - right);
        break;
      }
      case "mod": {
        const right = stack.pop();
        stack.push(stack.pop() % right);
        break;
      }
      case "jump":
        position = instruction[1];
        break;
      case "jump_if_zero":
        if (stack.pop() === 0) position = instruction[1];
        break;
      case "print":
        console.log(stack.pop());
        break;
      case "halt":
        return steps;
    }
  }
}

console.log(execute(PROGRAM));
