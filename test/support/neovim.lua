-- Uses the language server through Neovim's own client: a diagnostic, its fix, completion and formatting.
local function say(text)
  io.stdout:write(text .. '\n')
end

local function ask(method, parameters)
  local _, answer = next(vim.lsp.buf_request_sync(0, method, parameters, 60000))
  return answer.result
end

assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end), 'no diagnostic came')
say(vim.diagnostic.get(0)[1].code)

vim.api.nvim_win_set_cursor(0, { 4, 11 })
local range = vim.lsp.util.make_range_params(0, 'utf-16')
range.context = { diagnostics = {} }
local fix = ask('textDocument/codeAction', range)[1]
say(fix.title)
vim.lsp.util.apply_workspace_edit(fix.edit, 'utf-16')
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == 0 end), 'the diagnostic stayed')

vim.api.nvim_win_set_cursor(0, { 4, 11 })
for _, item in ipairs(ask('textDocument/completion', vim.lsp.util.make_position_params(0, 'utf-16'))) do
  if item.label:find('^keyE') then say(item.label) end
end

vim.lsp.util.apply_text_edits(ask('textDocument/formatting', vim.lsp.util.make_formatting_params()), 0, 'utf-16')
vim.cmd('silent write | quit')
