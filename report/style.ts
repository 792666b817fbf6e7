import { FONT, INK, MUTED, RULE } from "../env/render/palette.js";

export const PAGE_STYLE = `
:root { --ink: ${INK}; --muted: ${MUTED}; --rule: ${RULE}; --accent: #0072b2; color-scheme: light; }
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; font: 15px/1.5 ${FONT}; color: var(--ink); background: #f4f6f9; overflow-wrap: anywhere; }
body > header { background: #12263f; color: #fff; }
body > header > div, main { max-width: 1480px; margin: 0 auto; padding: 18px clamp(12px, 3vw, 32px); }
main { padding-top: 0; padding-bottom: 48px; }
.kind { margin: 0; color: #9cc7e8; font-size: 12px; letter-spacing: .08em; text-transform: uppercase; }
h1 { margin: 0; font-size: clamp(20px, 3vw, 27px); line-height: 1.3; font-weight: 650; }
.summary { margin: 4px 0 0; color: #d3dfeb; }
h2 { margin: 32px 0 10px; font-size: 19px; font-weight: 650; }
h3 { margin: 0; font-size: 15px; font-weight: 650; }
a { color: var(--accent); }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
.note { margin: 8px 0; max-width: 110ch; color: var(--muted); font-size: 13.5px; }
.card { min-width: 0; margin: 0; padding: 14px 16px; background: #fff; border: 1px solid var(--rule); border-radius: 10px; }
.notices + .note { margin-top: 12px; }
.card + .card, .card + .charts, .charts + .card { margin-top: 14px; }
.notices { margin-top: 14px; padding-left: 32px; background: #fff9e8; border-color: #ecd9a0; font-size: 14px; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 160px), 1fr)); gap: 14px; margin: 20px 0 0; }
.tiles dt, .tiles small { display: block; color: var(--muted); font-size: 13px; font-weight: 400; }
.tiles dd { margin: 0; font-size: clamp(18px, 2vw, 24px); font-weight: 650; line-height: 1.35; }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 420px), 1fr)); gap: 14px; }
.pairs .charts { grid-template-columns: repeat(auto-fill, minmax(min(100%, 520px), 1fr)); }
.pairs details, .pairs details .charts { margin-top: 14px; }
.charts > .card, .tiles > .card { margin: 0; }
figure.card { display: flex; flex-direction: column; }
figure.wide { grid-column: 1 / -1; }
figcaption { display: flex; gap: 10px; align-items: baseline; margin-bottom: 8px; }
figcaption h3 { flex: 1; }
figcaption a { font-size: 12px; white-space: nowrap; }
.picture { overflow-x: auto; }
.picture > svg { display: block; width: 100%; height: auto; }
.wide .picture > svg { max-width: 800px; margin: 0 auto; }
figure .note { margin: auto 0 0; padding-top: 6px; font-size: 12.5px; }
.scroll { overflow: auto; padding: 0; }
.scroll.long { max-height: 85vh; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 8px 12px; text-align: right; vertical-align: top; border-top: 1px solid #e9edf1; }
thead th { position: sticky; top: 0; border: 0; background: #f9fafc; color: var(--muted); font-size: 12.5px; font-weight: 600; vertical-align: bottom; }
tbody tr:hover { background: #f5f9fc; }
td { white-space: nowrap; }
td small, th small { display: block; color: var(--muted); font-size: 12px; font-weight: 400; }
.text { text-align: left; white-space: normal; }
.prose { display: block; min-width: 130px; }
.unit { white-space: normal; }
.name { font-weight: 600; white-space: nowrap; }
.swatch { display: inline-block; width: 10px; height: 10px; margin-right: 7px; border-radius: 50%; }
.badge { padding: 1px 8px; border-radius: 10px; background: #eceff3; font-size: 12.5px; font-weight: 600; white-space: nowrap; }
.badge.good { background: #dcedf8; color: #005685; }
.badge.bad { background: #fde8d9; color: #963f00; }
pre { max-height: 24em; overflow: auto; margin: 8px 0; padding: 10px 12px; background: #f4f6f9; border-radius: 6px; font-size: 13px; white-space: pre-wrap; }
summary { cursor: pointer; color: var(--accent); }
.facts { display: grid; grid-template-columns: max-content 1fr; gap: 2px 16px; margin: 8px 0; font-size: 14px; }
.facts dt { color: var(--muted); }
.facts dd { margin: 0; }
@media (max-width: 600px) { table { font-size: 13px; } th, td { padding: 6px 5px; } .badge { padding: 1px 5px; font-size: 11.5px; } }
@media print { body { background: #fff; } .card { break-inside: avoid; } .scroll.long { max-height: none; } }
`;
