-- ecbpv for Neovim 0.7 and later. Copy this file into ~/.config/nvim/plugin/.
local client

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  -- Add "*.md" and "*.tex" to check the blocks in documents too.
  pattern = { "*.ecbpv" },
  callback = function(event)
    if event.file:match("%.ecbpv$") then
      vim.bo.filetype = "ecbpv"
      vim.bo.commentstring = "-- %s"
      vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
      vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = true })
      vim.keymap.set("n", "gd", vim.lsp.buf.definition, { buffer = true })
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
