import { Markup } from './markup.ts'

export const STYLE = new Markup(`
@page { margin: 16mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
* { box-sizing: border-box; print-color-adjust: exact; }
html { color-scheme: light; background: #fff; }
body { max-width: 190mm; margin: 10mm auto; padding: 0 5mm; color: #16202b; overflow-wrap: anywhere;
  font: 10pt/1.4 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
@media print { body { max-width: none; margin: 0; padding: 0; } }
h1 { margin: 0; font-size: 18pt; }
h2 { margin: 14pt 0 5pt; padding-bottom: 2pt; border-bottom: 1px solid #b9c2cc; font-size: 12pt; break-after: avoid; }
h3 { margin: 0; font-size: 9.5pt; }
h3::first-letter, tbody th::first-letter { text-transform: uppercase; }
p { margin: 4pt 0; }
h2 + p { break-after: avoid; }
.muted, figcaption { color: #4d5a68; font-size: 8.5pt; }
.verdict { margin: 10pt 0; padding: 6pt 10pt; border: 1px solid var(--ink); border-left-width: 5pt; background: var(--wash); }
.verdict strong { color: var(--ink); font-size: 13pt; }
.pass { --ink: #14663a; --wash: #edf8f1; }
.incomplete { --ink: #8a5200; --wash: #fff6e5; }
.fail { --ink: #a8201a; --wash: #fdeeed; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 2pt 10pt 2pt 0; border-bottom: 1px solid #e4e8ec; text-align: left; vertical-align: top; }
thead th { color: #4d5a68; font-size: 8.5pt; }
tbody th { width: 42mm; font-weight: 500; }
td { white-space: pre-line; }
.number { text-align: right; white-space: nowrap; }
.doubtful { color: #8a5200; font-weight: 600; }
tr, figure, .verdict { break-inside: avoid; }
figure { display: inline-block; width: 50%; margin: 5pt 0 0; padding-right: 8pt; vertical-align: top; }
svg { display: block; width: 100%; }
svg text { fill: #4d5a68; font-size: 9.5px; }
.grid { stroke: #e4e8ec; }
.frame { fill: none; stroke: #7b8794; }
.line { fill: none; stroke: #155fa8; stroke-width: 1.3; stroke-linejoin: round; }
.dashed { fill: none; stroke: #16202b; stroke-dasharray: 4 3; }
.area { fill: #155fa8; fill-opacity: 0.3; }
`)
