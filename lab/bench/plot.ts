const [WIDTH, HEIGHT, LEFT, TOP, RIGHT, BOTTOM] = [640, 360, 56, 20, 620, 310];

/** An SVG of goodput against loss. Each series is `{ label, colour, dashed, points: [[loss, goodput]] }`. */
export function plotGoodput(series) {
  const mostLoss = Math.max(...series[0].points.map(([loss]) => loss));
  const x = (loss) => (LEFT + (loss / mostLoss) * (RIGHT - LEFT)).toFixed(1);
  const y = (share) => (BOTTOM - share * (BOTTOM - TOP)).toFixed(1);
  const text = (left, top, words, more = 'text-anchor="middle"') =>
    `<text x="${left}" y="${top}" ${more}>${words}</text>`;
  const stroke = ({ colour, dashed }) =>
    `fill="none" stroke="${colour}" stroke-width="2.5"${dashed ? ' stroke-dasharray="7 4"' : ''}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13" fill="#222">`,
    `<title>Goodput against packet loss</title><rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    ...[0, 0.25, 0.5, 0.75, 1].flatMap((share) => [
      `<path d="M${LEFT} ${y(share)}H${RIGHT}" stroke="#ddd"/>`,
      text(LEFT - 6, Number(y(share)) + 4, `${share * 100}%`, 'text-anchor="end"'),
    ]),
    ...[0, 5, 10, 15, 20, 25, 30].map((percent) => text(x(percent / 100), BOTTOM + 18, `${percent}%`)),
    text((LEFT + RIGHT) / 2, HEIGHT - 10, 'packets lost, and as many reordered'),
    text(0, 0, 'goodput', `text-anchor="middle" transform="translate(13 ${(TOP + BOTTOM) / 2}) rotate(-90)"`),
    ...series.flatMap((line, at) => [
      `<polyline ${stroke(line)} points="${line.points.map(([loss, share]) => `${x(loss)},${y(share)}`).join(' ')}"/>`,
      `<path ${stroke(line)} d="M455 ${34 + at * 17}h28"/>`,
      text(490, 38 + at * 17, line.label, ''),
    ]),
    '</svg>\n',
  ].join('\n');
}
