// The live page's script. It runs in the browser.
import type { Status } from '../protocol.js';
import { refreshPicture, setExposure } from './picture.js';
import { plotErrors } from './plot.js';
import { showCamera } from './steering.js';
import { element, rounded } from './tools.js';

const PHASES = {
  loading: 'Loading',
  rendering: 'Rendering',
  finished: 'Finished',
  closed: 'Ended',
  failed: 'Failed',
} as const;

const events = new EventSource('events');
let before: Status | undefined;

const isOver = (status?: Status): boolean => status?.phase === 'closed' || status?.phase === 'failed';

function summaryOf({ phase, spp, seconds, samplesPerSecond, secondsLeft }: Status): string {
  if (phase === 'loading') return PHASES[phase];
  const left = phase === 'rendering' && secondsLeft !== undefined ? `, ${Math.ceil(secondsLeft)} s left` : '';
  const speed = `${rounded(samplesPerSecond / 1e6)}M samples/s`;
  return `${PHASES[phase]}: ${Math.floor(spp)} spp in ${seconds.toFixed(1)} s, ${speed}${left}`;
}

function showProgress(status: Status): void {
  const { phase, seconds, secondsLeft } = status;
  const bar = element<HTMLProgressElement>('progress');
  if (phase === 'finished' || phase === 'closed') bar.value = 1;
  else if (phase === 'failed') bar.value = 0;
  else if (secondsLeft === undefined) bar.removeAttribute('value');
  else bar.value = seconds / (seconds + secondsLeft || 1);
  element('summary').textContent = summaryOf(status);
}

function end(): void {
  events.close();
  for (const control of document.querySelectorAll('input, select, #stop, #reset')) control.setAttribute('disabled', '');
}

function show(status: Status): void {
  const { title, problem = '', warnings } = status;
  if (status.exposure !== before?.exposure) setExposure(status.exposure);
  document.title = `${title} – Lumenflow`;
  element('title').textContent = title;
  element('problem').textContent = problem;
  if (warnings.join() !== before?.warnings.join()) {
    const items = warnings.map((textContent) => Object.assign(document.createElement('li'), { textContent }));
    element('warnings').replaceChildren(...items);
  }
  showProgress(status);
  showCamera(status.camera);
  if (status.picture !== (before?.picture ?? 0)) {
    plotErrors(status.errors);
    refreshPicture();
  }
  if (isOver(status)) refreshPicture().then(end);
  before = status;
}

events.addEventListener('message', ({ data }) => show(JSON.parse(data)));

events.addEventListener('error', () => {
  if (!isOver(before)) element('summary').textContent = 'The renderer has gone, and may not have saved.';
  end();
});

element('stop').addEventListener('click', () => fetch('stop', { method: 'POST' }));
