-- Starts `pka lsp` for .pkp files. Works in Neovim 0.7 and later.
local client
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.pkp", "*.PKP" },
  callback = function(event)
    vim.bo.filetype, vim.bo.commentstring = "pkp", "# %s"
    local config = { name = "pka", cmd = { "pka", "lsp" } }
    if vim.lsp.start then return vim.lsp.start(config) and nil end
    client = client or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(event.buf, client)
  end,
})
