export const REPLAY_STYLE = `
.definitions { position: absolute; width: 0; height: 0; }
.controls { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 8px; align-items: center; margin-top: 14px; padding: 10px 16px; }
button, select { min-width: 34px; height: 34px; padding: 0 10px; font: inherit; font-size: 14px; color: var(--ink); background: #fff; border: 1px solid #aab4c0; border-radius: 6px; cursor: pointer; white-space: nowrap; }
button:disabled { color: var(--muted); border-color: var(--rule); cursor: default; }
#play { width: 72px; color: #fff; background: var(--accent); border-color: var(--accent); font-weight: 600; }
.timeline { flex: 1 1 150px; padding-top: 8px; }
#scrub { display: block; width: 100%; margin: 0; accent-color: var(--accent); }
.ticks { display: block; width: calc(100% - 16px); height: 8px; margin: 0 8px; overflow: visible; }
.ticks path { stroke: var(--ink); stroke-width: 1.5; vector-effect: non-scaling-stroke; }
#clock { min-width: 140px; font-size: 14px; font-variant-numeric: tabular-nums; white-space: nowrap; }
.reels { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)); gap: 14px; margin: 14px 0; }
.reels > .card { margin: 0; padding: 12px; }
.reel figcaption { flex-wrap: wrap; gap: 0 10px; }
.reel h3 { flex: 0 1 auto; }
.totals { flex: 1; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; color: var(--muted); font-size: 13px; font-variant-numeric: tabular-nums; }
.save { height: auto; padding: 0; border: 0; color: var(--accent); font-size: 12px; text-decoration: underline; }
.panel, #legend { overflow: hidden; font-size: 12px; user-select: none; }
.panel > svg, #legend > svg { display: block; }
.zoomed .panel { touch-action: none; }
.zoomed .map { cursor: grab; }
.ground [data-tip]:hover { stroke: #000; stroke-width: 2; }
#tip { position: fixed; z-index: 2; width: max-content; max-width: min(320px, 90vw); padding: 6px 10px; color: #fff; background: #12263f; border-radius: 6px; font-size: 13px; white-space: pre-line; pointer-events: none; }
#tip::first-line { font-weight: 650; }
kbd { padding: 0 5px; background: #fff; border: 1px solid var(--rule); border-radius: 4px; font: inherit; white-space: nowrap; }
@media (max-width: 600px) { .controls { gap: 6px; padding: 8px; } #clock { flex: 1 0 50%; } .reel h3 { flex: 1; } .totals { order: 1; flex: 0 0 100%; } }
`;
