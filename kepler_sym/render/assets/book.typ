#let accent = rgb("#1f5c99")
#let soft = rgb("#5b6470")

#set page(paper: "a4", margin: (x: 2.5cm, y: 2cm), numbering: "1")
#set text(font: "New Computer Modern", size: 10.5pt, lang: "en")
#set par(justify: true, spacing: 1.15em)
#show link: set text(fill: accent)
#show heading: set par(justify: false)
#show heading.where(level: 1): set text(size: 15pt)
#show heading.where(level: 1): set block(above: 2.2em, below: 1em)
#show heading.where(level: 2): set text(size: 11.5pt)
#show heading.where(level: 2): set block(above: 1.8em, below: 0.9em)
#show heading.where(level: 3): set block(above: 1.5em, below: 0.8em)
#show outline.entry.where(level: 1): set block(above: 1em)
#show outline.entry.where(level: 1): set text(weight: "bold")
#show outline.entry.where(level: 1): set outline.entry(fill: none)

#show outline.entry.where(level: 2): it => if it.prefix() == none { pad(left: 2.2em, it) } else { it }

// With no chapters, a top heading is only a section's.
#let without-chapters(body) = {
  show heading.where(level: 1): set text(size: 12.5pt)
  show heading.where(level: 1): set block(above: 1.5em, below: 0.8em)
  body
}

#let opening(title, byline) = block(above: 0pt, below: 1.5em, width: 100%, inset: (bottom: 0.9em),
  stroke: (bottom: 1pt + accent), {
    set par(justify: false)
    par(text(size: 24pt, weight: "bold", title))
    if byline != none { par(text(size: 11.5pt, fill: soft, byline)) }
  })

#let section(level, number, rank, listed, body) = {
  let styled(part) = if rank == "lemma" { text(size: 10.5pt, weight: "regular", style: "italic", fill: soft, part) }
    else if rank == "law" { text(weight: "bold", fill: accent, part) } else { part }
  heading(level: level, outlined: listed, bookmarked: level < 3,
    numbering: if number != "" { (..) => text(fill: accent, styled(number)) + h(0.4em) },
    styled(if rank == "lemma" [Lemma: #body] else { body }))
}

// Long contents take a page of their own, in two columns.
#let contents(long: false) = if not long { outline(indent: 1.6em) } else {
  page({
    heading(outlined: false)[Contents]
    set text(size: 9pt)
    set par(justify: false, leading: 0.55em)
    columns(2, gutter: 2em, outline(title: none, indent: 0pt))
  })
}

#let aside(body) = text(size: 9pt, fill: soft, body)

// Whatever could not be broken into lines is shrunk to fit.
#let fit(body) = layout(room => {
  let wanted = measure(body).width
  if wanted <= room.width { body } else { scale(room.width / wanted * 100%, reflow: true, box(width: wanted, body)) }
})

#let numbered(formula, number) = grid(columns: (1fr, 3.4em), align: (center + horizon, right + horizon),
  pad(left: 1.4em, fit(formula)), text(fill: soft, "(" + number + ")"))

#let step(reason, formula, number, boxed, law, grounds) = block(breakable: false, width: 100%, above: 0.95em, below: 1.1em, {
  block(below: 0.7em, text(size: 9.8pt, reason))
  let look = if law == none { (stroke: 0.5pt + soft) } else { (stroke: 1.4pt + accent, fill: rgb("#eef4fb")) }
  if not boxed { numbered(formula, number) } else {
    block(width: 100%, inset: (y: 9pt), outset: (x: 7pt), radius: 3pt, ..look, {
      if law != none { block(below: 10pt, text(weight: "bold", fill: accent, law)) }
      numbered(formula, number)
      if grounds != none {
        block(above: 9pt, width: 100%, inset: (top: 7pt), stroke: (top: 0.4pt + rgb("#cfdcea")),
          par(justify: false, aside(grounds)))
      }
    })
  }
})

// `arcs` and `margin` are in rows' heights.
#let chart(rows, arcs, margin) = if arcs == () { list(..rows) } else {
  let unit = 18pt
  block(breakable: false, inset: (left: margin * unit), {
    for (start, end, reach) in arcs {
      place(curve(stroke: 0.8pt + accent, curve.move((0pt, start * unit)),
        curve.quad((-reach * unit, (start + end) / 2 * unit), (0pt, end * unit))))
    }
    grid(columns: (9pt, 1fr), rows: unit, align: left + horizon,
      ..rows.map(row => (move(dx: -2.2pt, circle(radius: 2.2pt, fill: accent)), fit(box(row)))).flatten())
  })
}

#let audit(notes) = {
  set text(size: 8.5pt)
  set par(justify: false, leading: 0.55em, spacing: 0.85em, hanging-indent: 1.5em)
  notes.map(par).join()
}

#let captioned(body, caption) = block(breakable: false, width: 100%, above: 1.4em, below: 1.4em,
  align(center, { fit(body); block(width: 88%, above: 0.8em, aside(caption)) }))

#let listing(columns, header, cells) = {
  set par(justify: false)
  set text(size: 9.5pt)
  show math.equation.where(block: true): set align(left)
  set table.cell(breakable: false)
  table(columns: columns, align: left + horizon, inset: (x: 5pt, y: 5.5pt),
    stroke: (_, y) => (top: if y > 1 { 0.3pt + luma(220) }),
    table.header(table.hline(stroke: 0.8pt), ..header.map(strong), table.hline(stroke: 0.4pt)),
    ..cells, table.hline(stroke: 0.8pt))
}
