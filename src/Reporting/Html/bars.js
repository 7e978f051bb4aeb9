// Horizontal bars, each with its value at its end.

figures.bars = ({ bars }) => width => {
  const svg = newSvg(), row = clamp(Math.round(width * 0.44 / bars.length), 30, 48);
  const left = Math.min(width * 0.42, 10 + Math.max(0, ...bars.map(bar => textWidth(bar.label))));
  const room = Math.max(20, width - left - 10 - Math.max(0, ...bars.map(bar => textWidth(bar.text))));
  const most = Math.max(0, ...bars.map(bar => bar.value)) || 1;
  bars.forEach((bar, i) => {
    const length = bar.value > 0 ? Math.max(1.5, room * bar.value / most) : 0, y = 6 + i * row;
    label(svg, left - 8, y + row / 2 + 4, shortened(bar.label, left - 8), { 'text-anchor': 'end', fill: bar.value > 0 ? INK : SOFT });
    shape(svg, 'rect', { x: left, y: y + row * 0.2, width: length, height: row * 0.6, fill: COLOURS[bar.colour % COLOURS.length] });
    label(svg, left + length + 6, y + row / 2 + 4, bar.text);
  });
  rule(svg, left, 6, left, 6 + bars.length * row, SOFT);
  hover(svg, (_, y) => { const bar = bars[Math.floor((y - 6) / row)]; return bar && `${bar.label}: ${bar.text}`; });
  return sized(svg, width, bars.length * row + 12);
};
