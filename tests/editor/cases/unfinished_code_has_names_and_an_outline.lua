open("a.dvr", [[
co LIMIT = 9
fn other(hidden) -> hidden
fn area(width)
    fn half() -> width / 2
    fr side = 1 to LIMIT tn
        pt(sqrt(wi]])
same(offers("wi$", { "width", "side", "LIMIT", "other", "hidden", "sqrt", "ret" }), { "width", "side", "LIMIT", "other", "sqrt", "ret" })
same(hover("side"), "side: int")
local outline = ask("documentSymbol")
same(vim.tbl_map(function(entry) return entry.name end, outline), { "LIMIT", "other", "area" })
same(outline[3].children[1].name, "half")

open("a.virth", "function f(count)\n  do\n    x = (cou")
same(offers("cou$", { "count", "f", "floor", "until" }), { "count", "f", "floor", "until" })

-- The `end` of a line that breaks off must not close the function.
open("b.dvr", "x = 1\nfn f(x)\n    if x >\n        pt(1\n    end\n    ret x\nend\nfn after() -> 2\nafter()")
same(follow("x$"), "b.dvr: x)")
same(follow("^after"), "b.dvr: after() -> 2")

open("c.dvr", "fn double(number) -> number * ")
same(offers(" $", { "number", "double" }), { "number", "double" })

open("d.dvr", 'total = 1\npt("open\npt(total)')
same(hover("total)"), "total: int")

open("b.virth", "function f(a)\n  for index = 1 to a\n    print index *\nend\nf(1)")
same(hover("index \\*"), "index: int|float")
