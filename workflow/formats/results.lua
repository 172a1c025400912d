-- A filter for pandoc and Quarto: pandoc --lua-filter paper_tables/results.lua
-- [KEY]{.result} becomes a number, and a paragraph of [NAME]{.result-table} becomes a table.

local folder = pandoc.path.directory(PANDOC_SCRIPT_FILE)

-- Pandoc has had a JSON reader only since 3.1.1. This one reads what the workflow writes.
local function decode(text)
  local place = 1
  local function match(pattern)
    local found, after = text:match("^[%s,:]*(" .. pattern .. ")()", place)
    place = after or place
    return found
  end
  local escapes = { n = "\n", t = "\t", r = "\r", b = "\b", f = "\f" }
  local function value()
    if match('"') then
      local pieces = {}
      while true do
        local run, stop, after = text:match('^([^"\\]*)(.)()', place)
        pieces[#pieces + 1], place = run, after
        if stop == '"' then return table.concat(pieces) end
        local code = text:sub(place, place)
        pieces[#pieces + 1] = code == "u" and utf8.char(tonumber(text:sub(place + 1, place + 4), 16))
          or escapes[code] or code
        place = place + (code == "u" and 5 or 1)
      end
    end
    local opening, items = match("[%[{]"), {}
    if not opening then
      local word = match("[%w.+-]+")
      return tonumber(word) or word == "true"
    end
    while not match("[%]}]") do
      local key = opening == "{" and value() or #items + 1
      items[key] = value()
    end
    return items
  end
  return value()
end

local files = {}
local function look_up(name, key)
  if not files[name] then
    local file = assert(io.open(pandoc.path.join({ folder, name })))
    files[name] = decode(file:read("a"))
    file:close()
  end
  local entry = files[name][key] or error("No result has the key " .. key .. ". See " .. name .. ".")
  if not entry.current then io.stderr:write("[WARNING] The result " .. key .. " predates its code\n") end
  return entry
end

local function inlines(runs)
  local made = pandoc.Inlines({})
  for _, run in ipairs(runs) do
    if type(run) == "string" then made:insert(pandoc.Str(run))
    elseif run.tex then made:insert(pandoc.Math("InlineMath", run.tex))
    elseif run.symbol then made:insert(pandoc.Emph({ pandoc.Str(run.symbol) }))
    else made:insert(pandoc.Str(run.text)) end
  end
  return made
end

local function row(cells, is_head)
  local made = {}
  for k, cell in ipairs(cells) do
    local span = is_head and cell.span or 1
    local content = { pandoc.Plain(inlines(is_head and cell.runs or cell)) }
    made[k] = pandoc.Cell(content, span > 1 and "AlignCenter" or "AlignDefault", 1, span)
  end
  return pandoc.Row(made)
end

local function result_table(name)
  local layout = look_up("tables.json", name)
  local columns, heads, rows = {}, {}, {}
  for k = 1, #layout.heads[#layout.heads] do
    columns[k] = { k <= layout.stub and "AlignLeft" or "AlignRight" }
  end
  for k, cells in ipairs(layout.heads) do heads[k] = row(cells, true) end
  for k, cells in ipairs(layout.rows) do rows[k] = row(cells) end
  local caption = inlines(layout.caption)
  if #layout.title > 0 then caption = caption .. { pandoc.Space() } .. inlines(layout.title) end
  local body = { attr = pandoc.Attr(), body = rows, head = {}, row_head_columns = 0 }
  local blocks = { pandoc.Table({ long = { pandoc.Plain(caption) } }, columns,
    pandoc.TableHead(heads), { body }, pandoc.TableFoot(), pandoc.Attr("tbl-" .. name)) }
  for _, note in ipairs(layout.notes) do blocks[#blocks + 1] = pandoc.Para(inlines(note)) end
  return blocks
end

local function key_of(span)
  return (pandoc.utils.stringify(span):gsub("–", "--")) -- Pandoc has made a dash of two hyphens.
end

return {
  { Para = function(paragraph)
    local span = paragraph.content[1]
    if #paragraph.content == 1 and span.t == "Span" and span.classes:includes("result-table") then
      return result_table(key_of(span))
    end
  end },
  { Span = function(span)
    if span.classes:includes("result-table") then
      error("The table " .. key_of(span) .. " needs a paragraph of its own.")
    elseif span.classes:includes("result") then
      local text = look_up("numbers.json", key_of(span)).text:gsub("^%-", "−")
      return pandoc.Span({ pandoc.Str(text) }, { title = key_of(span) })
    end
  end },
}
