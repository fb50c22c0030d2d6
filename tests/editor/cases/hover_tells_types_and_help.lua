open("a.dvr", [[
fn mean(values)  # of values
    sum = 0
    fr x in values tn sum += x
    ret sum / len(values)
end
fn counter(start) -> fn () -> start
pt("😀", mean([1.5, 2.5]), counter(1))]])
same(hover("mean(\\["), "mean(values: list of float) -> float")
same(hover("sum /"), "sum: int|float")
same(hover("x in"), "x: float")
same(hover("start$"), "start: int")
same(hover("len"), "len(x)\n\nthe length of a list, a string or a dictionary")
same(hover("values$"), nil)

open("a.virth", "größe = [\"a\"]\nprint floor(1.5), größe")
same(hover("größe$"), "größe: list of string")
same(hover("floor"), "floor(x)\n\nthe nearest whole number that is not above x")
