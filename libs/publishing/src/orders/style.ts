/** Changes are marked by weight, a rule and a word as well as by colour, because garages print in black and white. */
export const ORDERS_STYLE = `
body { font: 15px/1.35 system-ui, sans-serif; color: #111; background: #fff; max-width: 52rem; margin: 1.5rem auto; padding: 0 1rem; }
h1 { font-size: 1.6em; margin: 0; }
h2 { font-size: 1.5em; margin: 0; }
h3 { font-size: 1em; margin: 0.7em 0 0.1em; break-after: avoid; }
p { margin: 0.15em 0; }
section + section { margin-top: 3rem; }
.quiet { color: #444; font-size: 0.85em; }
.notice { border: 3px solid #111; padding: 0.3em 0.6em; margin: 0.4em 0; font-weight: bold; }
.steps { font-size: 1.15em; margin: 0.6em 0; padding-left: 1.5em; }
.steps li { margin-bottom: 0.25em; }
table { border-collapse: collapse; width: 100%; margin-top: 0.5em; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: 0.1em 0.45em; }
thead th, thead td { border-bottom: 2px solid #111; font-size: 0.85em; }
tr { border-bottom: 1px solid #bbb; break-inside: avoid; }
.day { break-after: avoid; }
.day th { padding-top: 0.6em; }
.changed { background: #fff3cd; border-left: 5px solid #111; print-color-adjust: exact; }
.changed .time { font-weight: bold; }
.deadhead { font-style: italic; }
.way { font-size: 0.9em; break-inside: avoid; }
.way ol { list-style: none; columns: 2 19em; margin: 0; padding: 0; }
.way li { padding-left: 5em; text-indent: -5em; break-inside: avoid; }
.way span { display: inline-block; width: 4.7em; text-indent: 0; color: #444; }
@media screen and (max-width: 40rem) {
  body { padding: 0 0.5rem; }
  table { font-size: 0.85em; }
  th, td { padding: 0.15em 0.2em; overflow-wrap: break-word; }
  tr:has(> :nth-child(6)) { display: grid; grid-template-columns: 2.7rem 3.5rem minmax(0, 1fr) 3.5rem minmax(0, 1fr); border-left: 5px solid #fff; }
  tr.changed:has(> :nth-child(6)) { border-left-color: #111; }
  td:nth-child(6) { grid-column: 3 / -1; padding-block: 0; color: #444; }
  thead td:empty { display: none; }
}
@page { margin: 12mm; }
@media print {
  body { font-size: 10pt; margin: 0; padding: 0; max-width: none; }
  main > h1.quiet { display: none; }
  a { color: inherit; text-decoration: none; }
  section + section { break-before: page; margin-top: 0; }
  .long { font-size: 8pt; line-height: 1.2; }
}`;
