for name, programs in pairs({
  ["a.dvr"] = { "pt(12)", "pt(12" },
  ["a.virth"] = { "print 12", "print (12" },
  ["a.mylang"] = { "(print 12)", "(print 12" },
  ["a.lcd"] = { "w1n12", "w1+" },
  ["a.ds"] = { "write(12);", "write(12" },
}) do
  open(name, programs[1])
  same(problems(), {})
  assert(#ask("semanticTokens/full").data > 0, name)
  press("cc" .. programs[2] .. "<Esc>")
  assert(problems()[1]:match("^1:%d+ ERROR "), name)
end

open("b.dvr", 'x = "😀\nb" + 1  # c')
same(ask("semanticTokens/full").data, { 0, 4, 3, 2, 0, 1, 0, 2, 2, 0, 0, 5, 1, 1, 0, 0, 3, 3, 3, 0 })
