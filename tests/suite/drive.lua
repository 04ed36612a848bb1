-- Uses each feature of the server on main.pkp, and writes what it sees to seen.txt.
local seen = {}

local function note(title, value)
  table.insert(seen, title .. ": " .. value)
end

local function diagnostics(title, ready)
  assert(vim.wait(60000, function() return ready(vim.diagnostic.get(0)) end, 20), title)
  for _, found in ipairs(vim.diagnostic.get(0)) do
    note(title, ("%d:%d %s"):format(found.lnum + 1, found.col, found.message))
  end
end

local function ask(method, line, character)
  local at = { line = line, character = character }
  local params = {
    textDocument = { uri = vim.uri_from_bufnr(0) },
    position = at,
    range = { start = at, ["end"] = at },
    context = { diagnostics = {} },
    options = { tabSize = 2, insertSpaces = true },
  }
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000))
  return answer.result
end

local function drive()
  diagnostics("opened", function(found) return #found == 1 end)
  note("rule", ask("hover", 3, 35).contents.value)
  note("undeclared", ask("hover", 1, 18).contents.value)
  note("claim", ask("hover", 3, 10).contents.value)
  local place = ask("definition", 1, 14)
  note("definition", place.uri:match("[^/]*$") .. ":" .. place.range.start.line + 1)
  local labels = vim.tbl_map(function(item) return item.label end, ask("completion", 3, 35))
  note("completion", tostring(vim.tbl_contains(labels, "fair") and vim.tbl_contains(labels, "amp_comm")))

  -- A search that would run for long, replaced at once: only the last text may be reported on.
  vim.api.nvim_buf_set_lines(0, 2, 3, false, { "theorem slow : (a & b & c)*;d = d given h : a;b;c = c;b & a;a" })
  ask("hover", 0, 0)
  vim.api.nvim_buf_set_lines(0, 2, 3, false, { "", "theorem   typo : a & b = b & a by amp_com" })
  diagnostics("edited", function(found) return #found == 1 and found[1].lnum == 3 end)

  local action = ask("codeAction", 1, 3)[1]
  note("action", action.title)
  vim.lsp.util.apply_workspace_edit(action.edit, "utf-16")
  vim.lsp.util.apply_text_edits(ask("formatting", 0, 0), vim.api.nvim_get_current_buf(), "utf-16")
  note("text", "\n" .. table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\n"))
end

local ok, failure = pcall(drive)
vim.fn.writefile(vim.split(table.concat(seen, "\n"), "\n"), "seen.txt")
io.stderr:write(ok and "" or tostring(failure))
vim.cmd(ok and "qall!" or "cquit!")
