import { Markup } from './markup.ts'

export const STYLE = new Markup(`
@page { margin: 16mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
* { box-sizing: border-box; print-color-adjust: exact; }
html { color-scheme: light; background: #fff; }
body { max-width: 190mm; margin: 10mm auto; padding: 0 5mm; color: #16202b; overflow-wrap: anywhere;
  font: 10pt/1.4 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
header > div { margin-bottom: 8pt; padding-bottom: 3pt; border-bottom: 1px solid #b9c2cc; color: #4d5a68; font-size: 8.5pt; }
/* As a table's head, the unit's name is repeated on every sheet. */
@media print {
  body { display: table; table-layout: fixed; width: 100%; max-width: none; margin: 0; padding: 0; }
  header { display: table-header-group; break-inside: avoid; }
  main { display: table-row-group; }
}
.unit { display: grid; grid-template-columns: repeat(3, 1fr); gap: 4pt 12pt; margin: 6pt 0; }
dt, .signatures { color: #4d5a68; font-size: 8.5pt; }
dd { min-height: 1.4em; margin: 0; font-weight: 600; }
.blank { border-bottom: 1px solid #7b8794; }
.signatures { display: grid; grid-template-columns: 3fr 2fr 4fr; gap: 0 12pt; margin-top: 6pt; break-inside: avoid; }
.signatures span { display: flex; align-items: end; min-height: 11mm; border-bottom: 1px solid #16202b; color: #16202b; font-size: 10pt; }
h1 { margin: 0; font-size: 18pt; }
h2 { margin: 14pt 0 5pt; padding-bottom: 2pt; border-bottom: 1px solid #b9c2cc; font-size: 12pt; break-after: avoid; }
h3 { margin: 0; font-size: 9.5pt; }
h3::first-letter, tbody th::first-letter { text-transform: uppercase; }
p { margin: 4pt 0; }
h2 + p { break-after: avoid; }
.muted, figcaption { color: #4d5a68; font-size: 8.5pt; }
.verdict { margin: 6pt 0; padding: 6pt 10pt; border: 1px solid var(--ink); border-left-width: 5pt; background: var(--wash); }
.verdict strong { color: var(--ink); font-size: 13pt; }
.pass { --ink: #14663a; --wash: #edf8f1; }
.incomplete { --ink: #8a5200; --wash: #fff6e5; }
.neutral { --ink: #4d5a68; --wash: #f3f5f8; }
.fail { --ink: #a8201a; --wash: #fdeeed; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 2pt 10pt 2pt 0; border-bottom: 1px solid #e4e8ec; text-align: left; vertical-align: top; }
thead th { color: #4d5a68; font-size: 8.5pt; }
tbody th { width: 42mm; font-weight: 500; }
td { white-space: pre-line; }
.number { text-align: right; white-space: nowrap; }
.doubtful { color: #8a5200; font-weight: 600; }
.wrong { color: #a8201a; font-weight: 700; }
tr, figure, .verdict { break-inside: avoid; }
figure { display: inline-block; width: 50%; margin: 5pt 0 0; padding-right: 8pt; vertical-align: top; }
figure.third { width: 33.3%; }
.headline { font-size: 13pt; font-weight: 600; }
.wide tbody th { width: 62mm; }
.whole { break-inside: avoid; }
svg { display: block; width: 100%; }
svg text { fill: #4d5a68; font-size: 9.5px; }
.grid { stroke: #e4e8ec; }
.frame { fill: none; stroke: #7b8794; }
.line { fill: none; stroke: #155fa8; stroke-width: 1.3; stroke-linejoin: round; }
.dashed { fill: none; stroke: #16202b; stroke-dasharray: 4 3; }
.area { fill: #155fa8; fill-opacity: 0.3; }
.apart { fill: #e0271d; fill-opacity: 0.6; }
.rest { fill: #7b8794; fill-opacity: 0.25; }
.views { display: flex; }
.views figure { flex: 1; }
.area.sensor { fill-opacity: 1; }
article { margin-top: 12mm; break-before: page; }
g.radar { fill: var(--ink); }
.imu { fill: #7b8794; }
.axis { stroke: currentColor; stroke-width: 1.5; stroke-linecap: round; }
svg .x { color: #b3201b; fill: currentColor; }
svg .y { color: #14663a; fill: currentColor; }
svg .z { color: #3a35b8; fill: currentColor; }
`)
