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
