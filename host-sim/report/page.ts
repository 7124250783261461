// The report's HTML. Users' text enters only through the JSON, and the viewer sets it as text.
import { createHash } from "node:crypto";
import type { ReportData } from "./data.ts";

const STYLE = `
:root { font: 14px/1.4 system-ui, sans-serif; color: #1c2430; background: #f5f6f8 }
body { margin: 0 auto; padding: 16px 24px 32px; max-width: 1800px }
h1 { margin: 0; font-size: 20px; overflow-wrap: anywhere }
h2 { margin: 20px 0 6px; font-size: 15px }
p { margin: 2px 0 }
[hidden] { display: none !important }
.quiet, .lane small { color: #5b6675 }
#faults { margin: 8px 0; padding: 6px 12px; list-style: none; background: #fff3d6; border-left: 3px solid #c77700 }
#faults:empty { display: none }
nav { display: flex; flex-wrap: wrap; gap: 8px 20px; align-items: center; padding: 10px 0; position: sticky; top: 0; z-index: 1; background: #f5f6f8 }
button, select { font: inherit; padding: 3px 10px; border: 1px solid #b9c1cc; border-radius: 5px; background: #fff; color: inherit; cursor: pointer }
#play { min-width: 64px; color: #fff; background: #1f62c4; border-color: #1f62c4 }
#lanes { position: relative; overflow: hidden; background: #fff; border: 1px solid #d9dee5; border-radius: 6px }
.lane { display: grid; grid-template-columns: 172px minmax(0, 1fr); border-top: 1px solid #e6e9ee }
.lane:first-of-type { border: 0 }
.lane header { padding: 3px 10px; border-right: 1px solid #e6e9ee; line-height: 1.3; font-variant-numeric: tabular-nums }
.lane b, .lane small { display: block }
.lane small { font-size: 12px }
canvas { display: block; width: 100%; cursor: crosshair; touch-action: pan-y }
#cursor, #playhead { position: absolute; top: 0; bottom: 0; width: 1px; pointer-events: none; background: #8b95a3 }
#playhead { width: 2px; background: #e0261c }
#legend { margin-top: 6px; font-size: 12px }
#legend span { margin-right: 14px; white-space: nowrap }
#legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 2px }
#tables { display: flex; flex-wrap: wrap; gap: 0 40px; align-items: flex-start }
table { border-collapse: collapse; background: #fff; font-variant-numeric: tabular-nums }
th, td { padding: 3px 12px; border: 1px solid #e6e9ee; text-align: right }
#tables section { max-width: 100% }
#tables section > div { max-height: 48em; overflow: auto }
#tables p { max-width: 38em; margin-bottom: 6px; font-size: 12px; color: #5b6675 }
.words { max-width: 24em; text-align: left }
td.words { overflow-wrap: anywhere; min-width: 4.5em }
td em { font-style: normal; font-weight: 600; color: #b53a14 }
td button { padding: 0 8px; white-space: nowrap }
code { font-size: 12px; white-space: nowrap }
@media (pointer: coarse) { .mouse { display: none } }
@media not all and (pointer: coarse) { .touch { display: none } }
@media (max-width: 700px) {
  body { padding: 12px 8px 24px }
  h1 { font-size: 17px }
  nav { gap: 6px 12px; position: static }
  nav button, select { min-width: 36px; min-height: 36px }
  nav label { display: inline-block; padding: 4px 0 }
  .lane { display: block }
  .lane header { display: flex; gap: 8px; align-items: baseline; padding: 2px 6px 0; border: 0; font-size: 12px; white-space: nowrap }
  .lane b:empty { display: none }
  #tables { display: block }
  table { width: 100%; font-size: 12px }
  th, td { padding: 4px 3px }
  th { font-size: 11px }
  .words:not(:first-child) { padding-left: 8px }
  td button { min-width: 36px; min-height: 28px }
  .detail { display: none }
}
`;

/**
 * `viewer` is the bundled script that draws the data. Without `autocomplete="off"`, Back would give the controls their
 * last values, and not tell the script.
 */
export function renderPage(data: ReportData, viewer: string): string {
  const scriptHash = createHash("sha256").update(viewer).digest("base64");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<title>voxedge report</title>
<style>${STYLE}</style>
<h1 id="file"></h1>
<p id="summary" class="quiet"></p>
<noscript>This report needs JavaScript.</noscript>
<ul id="faults"></ul>
<nav>
  <button id="play">Play</button>
  <span>
    <button id="zoom-out" aria-label="Zoom out">−</button>
    <button id="zoom-in" aria-label="Zoom in">+</button>
    <button id="zoom-all">All</button>
  </span>
  <span id="tracks" role="radiogroup" aria-label="Audio">
    <label><input type="radio" name="track" autocomplete="off" value="raw" checked> raw</label>
    <label><input type="radio" name="track" autocomplete="off" value="cleaned"> cleaned</label>
    <label><input type="radio" name="track" autocomplete="off" value="removed"> removed</label>
    <label id="playback-track"><input type="radio" name="track" autocomplete="off" value="playback"> playback</label>
  </span>
  <span id="uncleaned" class="quiet" hidden>With one microphone, <code>--denoise</code> gives a cleaned track.</span>
  <label>Up to <select id="top-hz" autocomplete="off"><option value="2000">2 kHz<option value="4000" selected>4 kHz<option value="8000">8 kHz</select></label>
  <label><input type="checkbox" id="show-lines" autocomplete="off" checked> harmonic lines</label>
  <span class="quiet mouse">Click to play, scroll to zoom, drag to pan.</span>
  <span class="quiet touch">Tap to play, drag to pan.</span>
</nav>
<main id="lanes"><div id="cursor" hidden></div><div id="playhead" hidden></div></main>
<p id="legend" class="quiet"></p>
<div id="tables"></div>
<script id="data" type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${viewer}</script>
</html>
`;
}
