const BOX = { left: 56, right: 404, top: 30, bottom: 270 };
const COLORS = ['#1f6fb5', '#c8501e'];

/** Whole decades around the values, laid from pixel `from` to pixel `to`. */
function axis(values, from, to) {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.ceil(Math.log10(Math.max(...values)));
  const ticks = Array.from({ length: high - low + 1 }, (_, step) => Number(`1e${low + step}`));
  return { ticks, at: (value) => Math.round(from + ((to - from) * (Math.log10(value) - low)) / (high - low)) };
}

const text = (x, y, words, anchor, fill = '#222') =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${fill}">${words}</text>`;

/** An SVG of lines of [x, y] points, with both axes logarithmic. Lines of one `group` share a colour. */
export function logPlot({ title, lines }) {
  const { left, right, top, bottom } = BOX;
  const points = lines.flatMap((line) => line.points);
  const x = axis(
    points.map(([value]) => value),
    left,
    right,
  );
  const y = axis(
    points.map(([, value]) => value),
    bottom,
    top,
  );
  const grid = [
    ...x.ticks.flatMap((tick) => [
      `<path d="M${x.at(tick)} ${top}V${bottom}" stroke="#ddd"/>`,
      text(x.at(tick), bottom + 16, tick, 'middle'),
    ]),
    ...y.ticks.flatMap((tick) => [
      `<path d="M${left} ${y.at(tick)}H${right}" stroke="#ddd"/>`,
      text(left - 6, y.at(tick) + 4, tick, 'end'),
    ]),
  ];
  const curves = lines.flatMap(({ label, points: own, group, dashed }, index) => {
    const stroke = `fill="none" stroke="${COLORS[group]}" stroke-width="2"${dashed ? ' stroke-dasharray="5 4"' : ''}`;
    const key = bottom + 8 - 16 * (lines.length - index);
    const path = `M${own.map(([a, b]) => `${x.at(a)} ${y.at(b)}`).join('L')}M${left + 6} ${key - 4}h24`;
    return [`<path d="${path}" ${stroke}/>`, text(left + 36, key, label, 'start', COLORS[group])];
  });
  const parts = ['<rect width="420" height="296" fill="#fff"/>', text(210, 18, title, 'middle'), ...grid, ...curves];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="420" height="296" font-family="sans-serif" font-size="12">\n${parts.join('\n')}\n</svg>\n`;
}
