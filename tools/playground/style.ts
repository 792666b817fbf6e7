export const PLAYGROUND_STYLE = `
.settings { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(45%, 135px), 1fr)); gap: 8px 18px; margin-top: 14px; font-size: 13px; color: var(--muted); }
.settings input, .settings select { display: block; width: 100%; height: 34px; margin: 2px 0 0; font: inherit; font-size: 14px; color: var(--ink); accent-color: var(--accent); }
.settings input[type=number] { padding: 0 8px; border: 1px solid #aab4c0; border-radius: 6px; }
.settings input[type=file] { padding-top: 5px; }
.settings .wide { grid-column: span 2; }
.settings .note { grid-column: 1 / -1; margin: 0; max-width: none; }
.value { color: var(--ink); font-weight: 600; white-space: nowrap; }
#reset { height: auto; padding: 0; border: 0; color: var(--accent); font-size: inherit; text-decoration: underline; }
#scrub { flex: 1 1 80px; width: auto; }
#status { color: var(--muted); font-size: 13px; }
#problem { flex: 0 0 100%; margin: 0; padding: 6px 10px; color: #963f00; background: #fde8d9; border-radius: 6px; font-size: 14px; }
#problem:empty, #status:empty { position: absolute; padding: 0; }
.agent { max-width: 100%; font-weight: 650; }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(115px, 1fr)); gap: 4px 10px; margin: 0 0 8px; font-variant-numeric: tabular-nums; }
.figures dt { color: var(--muted); font-size: 12.5px; }
.figures dd { margin: 0; font-size: 17px; font-weight: 650; white-space: nowrap; }
.stage { position: relative; overflow: clip; }
.handle { position: absolute; width: 36px; height: 36px; margin: -18px; padding: 0; background: none; border: 1.5px dashed var(--ink); border-radius: 50%; cursor: grab; touch-action: none; }
.handle::after { content: attr(data-mark); position: absolute; top: -8px; right: -8px; width: 17px; color: #fff; background: var(--ink); border-radius: 50%; font-size: 11px; font-weight: 650; line-height: 17px; }
[data-phase=failed] .stage, [data-phase=failed] .figures { opacity: .4; }
@media (max-width: 600px) { .reel figcaption .save { margin-left: auto; } #clock { flex: 1 0 0; min-width: 0; font-size: 12px; white-space: normal; } #scrub { flex-basis: 25%; } }
`;
