-- ecbpv for Neovim 0.7 and later. Copy this file into ~/.config/nvim/plugin/.
local client

-- Ctrl-X Ctrl-O completes.
local keys = {
  K = vim.lsp.buf.hover,
  gd = vim.lsp.buf.definition,
  gO = vim.lsp.buf.document_symbol,
  grr = vim.lsp.buf.references,
  grn = vim.lsp.buf.rename,
  gra = vim.lsp.buf.code_action,
  grf = vim.lsp.buf.format or vim.lsp.buf.formatting,
}

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  -- Add "*.md" and "*.tex" to check the blocks in documents too.
  pattern = { "*.ecbpv" },
  callback = function(event)
    if event.file:match("%.ecbpv$") then
      vim.bo.filetype = "ecbpv"
      vim.bo.commentstring = "-- %s"
      vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
      for key, action in pairs(keys) do
        vim.keymap.set("n", key, action, { buffer = true })
      end
    end
    local config = { name = "ecbpv", cmd = { "ecbpv", "lsp" } }
    if vim.lsp.start then
      vim.lsp.start(config)
    else
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
