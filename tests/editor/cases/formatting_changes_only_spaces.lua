open("a.dvr", 'fn f(a)\r\npt( "😀",a+1 )\r\nend\r\n')
vim.lsp.util.apply_text_edits(ask("formatting"), vim.api.nvim_get_current_buf(), "utf-16")
vim.cmd("write")
same(vim.fn.readfile("a.dvr", "b"), { "fn f(a)\r", '    pt("😀", a + 1)\r', "end\r", "" })

open("b.dvr", "x=(1")
same(ask("formatting"), nil)
