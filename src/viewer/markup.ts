// The page is the same for every scene. Whatever comes from the user's files is put in by its script, as text.
import { LAYERS } from './protocol.js';

export const MARKUP = `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>Lumenflow</title>
  <link rel="icon" href="data:,">
  <link rel="stylesheet" href="style.css">
  <script type="module" src="page/main.js"></script>
</head>
<body>
  <main><canvas id="picture" width="0" height="0" aria-label="The picture"></canvas></main>
  <aside>
    <h1 id="title">Lumenflow</h1>
    <progress id="progress"></progress>
    <p id="summary">Connecting</p>
    <p id="problem" role="alert"></p>
    <button id="stop">Stop and save</button>

    <h2>Display</h2>
    <label>Layer <select id="layer">${LAYERS.map((layer) => `<option>${layer}</option>`).join('')}</select></label>
    <label>Exposure <input id="stops" type="range" min="-12" max="12" step="any" value="0"> <output id="factor"></output></label>
    <label><input id="auto" type="checkbox"> Automatic</label>

    <h2>Relative error</h2>
    <canvas id="plot" width="576" height="240" aria-label="Relative error against samples a pixel"></canvas>

    <h2>Pixel</h2>
    <pre id="pixel">Point at the picture</pre>

    <section id="steering" hidden>
      <h2>Camera</h2>
      <p>Drag to orbit, Shift-drag to pan, scroll to zoom.</p>
      <button id="copy">Copy camera</button> <button id="reset">Reset</button>
      <pre id="camera"></pre>
    </section>
    <ul id="warnings"></ul>
  </aside>
</body>
</html>
`;

export const STYLE = `
:root { color-scheme: dark; accent-color: #f0b35a; font: 13px/1.45 system-ui, sans-serif; }
body { display: flex; height: 100vh; margin: 0; background: #141518; color: #dcdde0; }
main { flex: 1; min-width: 0; padding: 16px; }
#picture { display: block; width: 100%; height: 100%; object-fit: contain; image-rendering: pixelated; cursor: crosshair; touch-action: none; }
aside { width: 288px; padding: 16px; overflow-y: auto; background: #1e2024; overflow-wrap: anywhere; }
h1 { margin: 0 0 8px; font-size: 16px; }
h2 { margin: 16px 0 6px; font-size: 11px; letter-spacing: 0.08em; text-transform: uppercase; color: #9296a0; }
p { margin: 4px 0 8px; }
progress, #plot { width: 100%; }
label { display: flex; gap: 8px; align-items: center; margin: 4px 0; white-space: nowrap; }
select, #stops { flex: 1; min-width: 0; }
output { width: 56px; text-align: right; }
button { padding: 5px 12px; font: inherit; cursor: pointer; }
pre { margin: 6px 0; font-size: 11px; white-space: pre-wrap; }
#pixel { min-height: 7lh; }
#problem { color: #ff8c82; white-space: pre-wrap; }
#warnings { padding-left: 16px; color: #f0b35a; }
`;
