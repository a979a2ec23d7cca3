import type { Move } from '../protocol.js';
import { element, oneAtATime } from './tools.js';

const DEGREES_PER_PIXEL = 0.3;
const PAN_PER_PIXEL = 0.001;
const DOLLY_PER_PIXEL = 0.0015;

type Amount = Exclude<keyof Move, 'reset'>;

const canvas = element('picture');
const section = element('steering');
const text = element('camera');

/** Motion adds up here while a request is under way. */
const pending = new Map<Amount, number>();
let grip: PointerEvent | undefined;

const flush = oneAtATime(async () => {
  const query = new URLSearchParams([...pending].map(([name, amount]) => [name, String(amount)]));
  pending.clear();
  await fetch(`camera?${query}`, { method: 'POST' });
});

function move(amounts: Partial<Record<Amount, number>>): void {
  if (section.hidden) return;
  for (const [name, amount] of Object.entries(amounts) as [Amount, number][]) {
    pending.set(name, (pending.get(name) ?? 0) + amount);
  }
  flush();
}

export function showCamera(camera: string | undefined): void {
  section.hidden = camera === undefined;
  // Writing the same text again would undo the user's selection.
  if (camera !== undefined && text.textContent !== camera) text.textContent = camera;
}

canvas.addEventListener('pointerdown', (event) => {
  canvas.setPointerCapture(event.pointerId);
  grip = event;
});

canvas.addEventListener('lostpointercapture', () => {
  grip = undefined;
});

canvas.addEventListener('pointermove', (event) => {
  if (!grip) return;
  const [across, down] = [event.clientX - grip.clientX, event.clientY - grip.clientY];
  grip = event;
  if (across === 0 && down === 0) return;
  if (event.shiftKey) move({ right: -PAN_PER_PIXEL * across, up: PAN_PER_PIXEL * down });
  else move({ turn: -DEGREES_PER_PIXEL * across, tilt: DEGREES_PER_PIXEL * down });
});

canvas.addEventListener('wheel', ({ deltaY }) => move({ dolly: DOLLY_PER_PIXEL * deltaY }), {
  passive: true,
});

element('reset').addEventListener('click', () => fetch('camera?reset=true', { method: 'POST' }));

element('copy').addEventListener('click', () => {
  // Selected too, for a browser that keeps its clipboard shut.
  getSelection()?.selectAllChildren(text);
  navigator.clipboard.writeText(text.textContent ?? '').catch(() => {});
});
