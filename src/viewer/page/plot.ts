import type { Status } from '../protocol.js';
import { element, rounded } from './tools.js';

const canvas = element<HTMLCanvasElement>('plot');
const [LEFT, RIGHT, TOP, BOTTOM] = [84, canvas.width - 12, 16, canvas.height - 40];

/** Maps the range of `values` onto pixels, logarithmically. */
function axis(values: readonly number[], from: number, to: number): (value: number) => number {
  const [min, max] = [Math.min(...values), Math.max(...values)];
  return (value) => from + (to - from) * (max > min ? Math.log(value / min) / Math.log(max / min) : 0.5);
}

/** Error against samples. On these axes, plain Monte Carlo convergence is a straight line. */
export function plotErrors(errors: Status['errors']): void {
  const pen = canvas.getContext('2d');
  const points = errors.filter(([, error]) => error > 0);
  if (!pen) return;
  pen.clearRect(0, 0, canvas.width, canvas.height);
  Object.assign(pen, {
    font: '22px system-ui, sans-serif',
    fillStyle: '#9296a0',
    strokeStyle: '#3a3d45',
    lineWidth: 2,
  });
  pen.strokeRect(LEFT, TOP, RIGHT - LEFT, BOTTOM - TOP);
  if (points.length === 0) return;
  const [counts, sizes] = [points.map(([spp]) => spp), points.map(([, error]) => error)];
  const [x, y] = [axis(counts, LEFT, RIGHT), axis(sizes, BOTTOM, TOP)];
  pen.textAlign = 'right';
  for (const size of [Math.min(...sizes), Math.max(...sizes)])
    pen.fillText(`${rounded(100 * size)}%`, LEFT - 8, y(size) + 8);
  pen.fillText(`${counts.at(-1)} spp`, RIGHT, BOTTOM + 30);
  pen.textAlign = 'left';
  pen.fillText(String(counts[0]), LEFT, BOTTOM + 30);
  Object.assign(pen, { fillStyle: '#f0b35a', strokeStyle: '#f0b35a', lineWidth: 3 });
  pen.beginPath();
  for (const [spp, error] of points) {
    pen.lineTo(x(spp), y(error));
    pen.fillRect(x(spp) - 4, y(error) - 4, 8, 8);
  }
  pen.stroke();
}
