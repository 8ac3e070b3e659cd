// Draws any document from its blocks (see blocks.py). Content arrives as JSON strings and is never evaluated.
// Issued content is stored: keep drawing every block and key that a release has ever written.
#let doc = json(bytes(sys.inputs.content))
#let hairline = 0.4pt + black

// A long word moves to the next line whole if it fits there, and otherwise breaks anywhere.
#let words(value) = {
  show regex("[^ \n]{16,}"): word => {
    let letters = word.text.clusters()
    let breakable = letters.join(box())
    if letters.len() <= 60 { box(breakable) } else { breakable }
  }
  // A dash never opens a line, and "ст." or "№" never closes one.
  str(value).replace("№ ", "№\u{a0}").replace(" —", "\u{a0}—").replace(regex("\\b(ст|art)\\. "), found => found.captures.first() + ".\u{a0}")
}
#let lines(values) = values.map(words).join(linebreak())

#set document(title: doc.title, date: none)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: doc.language, hyphenate: false, ligatures: false)
#set par(leading: 0.5em, spacing: 0.85em)
#set block(spacing: 0.85em)
#set page(
  paper: "a4",
  margin: (left: 25mm, right: 15mm, top: 18mm, bottom: 20mm),
  footer: context {
    set text(size: 8pt)
    let (page-word, of-word) = doc.page
    grid(
      columns: (1fr, auto),
      column-gutter: 2em,
      words(doc.title), [#page-word #counter(page).display() #of-word #counter(page).final().first()],
    )
  },
)
#show heading: set text(size: 11pt)
#show heading: set block(above: 1.2em, below: 0.7em)

#let cell(value) = if type(value) == dictionary { lines((value.text, value.note)) } else { words(value) }
#let signed(value, caption) = stack(
  block(width: 100%, stroke: (bottom: hairline), inset: (bottom: 3pt), align(center, words(value))),
  v(2pt),
  align(center, text(size: 7.5pt, caption)),
)

#let draw = (
  letterhead: it => block(width: 100%, stroke: (bottom: 0.8pt), inset: (bottom: 7pt), {
    set align(center)
    block(text(size: 13pt, weight: "bold", words(it.name)))
    block(text(size: 9pt, lines(it.lines)))
  }),
  addressee: it => block(above: 1.2em, grid(
    columns: (1fr, 1fr),
    column-gutter: 8mm,
    lines(it.reference), lines(it.to),
  )),
  title: it => block(width: 100%, above: 1.6em, below: 1.3em, sticky: true, align(center, {
    text(size: 14pt, weight: "bold", words(it.text))
    if it.subtitle != "" { linebreak() + words(it.subtitle) }
  })),
  heading: it => heading(words(it.text)),
  paragraph: it => {
    set text(weight: "bold") if it.style == "strong"
    set text(size: 9pt) if it.style == "small"
    par(words(it.text))
  },
  fields: it => block(breakable: it.rows.len() > 4 and "whole" not in it, below: 1.4em, grid(
    columns: (44mm, 1fr),
    column-gutter: 3mm,
    row-gutter: 0.65em,
    ..it.rows.flatten().map(words),
  )),
  table: it => {
    set text(size: 9.5pt)
    set table.cell(breakable: false)
    let sides = (left: left, center: center, right: right)
    let total = if it.total == () { () } else {
      let (label, ..sums) = it.total.map(value => strong(words(value)))
      (table.cell(colspan: it.columns.len() - sums.len(), align: left, label), ..sums)
    }
    table(
      columns: it.columns.map(column => if column.share == 0 { auto } else { column.share * 1fr }),
      align: it.columns.map(column => sides.at(column.align)),
      stroke: hairline,
      inset: (x: 4pt, y: 4pt),
      fill: (_, row) => if row == 0 { luma(235) },
      table.header(..it.columns.map(column => strong(column.title))),
      ..it.rows.flatten().map(cell),
      ..total,
    )
  },
  ruled: it => block(below: 1.2em, breakable: false, grid(
    columns: 1fr,
    rows: 7mm,
    stroke: (bottom: hairline),
    ..([],) * it.count,
  )),
  signatures: it => block(breakable: false, above: 2.2em, {
    grid(
      columns: (1fr, 38mm, 58mm),
      column-gutter: 5mm,
      row-gutter: 6mm,
      align: bottom,
      ..it.rows.map(((role, name)) => (
        pad(bottom: 10pt, words(role)),
        signed("", it.captions.first()),
        signed(name, it.captions.last()),
      )).flatten(),
    )
    if it.seal != "" { block(text(size: 9pt, it.seal)) }
  }),
)

// A short paragraph stays on the page of the signatures or the table that follow it.
#for (place, it) in doc.blocks.enumerate() {
  let next = doc.blocks.at(place + 1, default: (type: none)).type
  let drawn = draw.at(it.type)(it)
  if it.type == "paragraph" and next in ("signatures", "table", "fields") and it.text.clusters().len() < 600 {
    block(sticky: true, drawn)
  } else {
    drawn
  }
}
