// #import "paper_tables/results.typ": result, result-table

#let look-up(file, key) = {
  let entries = json(file)
  assert(key in entries, message: "No result has the key " + key + ". See " + file + ".")
  entries.at(key)
}

#let result(key) = look-up("numbers.json", key).text.replace(regex("^-"), "−")

// Typst reads no TeX, so mathematics comes as MathML.
#let from-mathml(node) = {
  if type(node) == str { return if node.clusters().len() == 1 { symbol(node) } else { node } }
  let parts = node.children.map(from-mathml)
  let (first, second, third) = range(3).map(k => parts.at(k, default: none))
  if node.tag in ("math", "mrow", "mstyle", "mi", "mn", "mo", "mspace") { parts.map(p => [#p]).join() }
  else if node.tag == "mtext" { math.upright(parts.join()) }
  else if node.tag in ("msub", "munder") { math.attach(first, b: second) }
  else if node.tag == "msup" { math.attach(first, t: second) }
  else if node.tag in ("msubsup", "munderover") { math.attach(first, b: second, t: third) }
  else if node.tag == "mfrac" { math.frac(first, second) }
  else if node.tag == "msqrt" { math.sqrt(parts.join()) }
  else if node.tag == "mover" { math.accent(first, node.children.at(1).children.first()) }
  else { panic("A table's mathematics has a " + node.tag + ", which results.typ cannot set.") }
}

#let runs(items) = for run in items {
  if type(run) == str [#run]
  else if "mathml" in run { math.equation(from-mathml(xml(bytes(run.mathml)).first())) }
  else if "symbol" in run { emph(run.symbol) }
  else [#run.text]
}

// The table is labelled with its name, as in @tsai-2006-table-1.
#let result-table(name) = {
  let layout = look-up("tables.json", name)
  let width = layout.heads.last().len()
  let heads = layout.heads.flatten().map(head => table.cell(
    colspan: head.span, align: if head.span > 1 { center } else { auto }, runs(head.runs),
  ))
  show figure: set block(breakable: layout.rows.len() > 40)
  set figure.caption(position: top)
  let body = {
    set text(size: 0.85em)
    runs(layout.title)
    table(
      columns: width, stroke: none, inset: (x: 0.5em, y: 0.3em),
      align: (x, _) => if x < layout.stub { left } else { right },
      table.header(table.hline(), ..heads, table.hline(stroke: 0.5pt)),
      ..layout.rows.map(row => row.map(runs)).flatten(),
      table.hline(),
    )
    layout.notes.map(runs).join(linebreak())
  }
  [#figure(body, kind: table, caption: runs(layout.caption))#label(name)]
}
