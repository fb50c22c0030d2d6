vim.fn.mkdir("parts")
save("parts/lib.dvr", 'pt("😀"); fn twice(x) -> x * 2')
local program = 'run("lib.dvr")\nn = 1\nfn f(a, n) -> twice(n + 1)\npt(f(0, n))'
open("parts/a.dvr", program)
same(problems(), {})
same(follow("n + 1"), "a.dvr: n) -> twice(n + 1)")
same(follow("n))"), "a.dvr: n = 1")
same(follow("f(0"), "a.dvr: f(a, n) -> twice(n + 1)")
same(hover("twice"), "twice(x: int) -> int")
same(follow("twice"), "lib.dvr: twice(x) -> x * 2")

open("a.virth", "合計 = 0\nfunction add(x)\n  合計 = 合計 + x\nend")
same(follow("合計 +"), "a.virth: 合計 = 0")
same(follow("x$"), "a.virth: x)")

open("b.dvr", "fn f(a,  # the size of it\n    size) -> size")
same(follow("size$"), "b.dvr: size) -> size")
