// Horizontal bars, each with its value at its end.

figures.bars = ({ bars, x: axis }) => width => {
  const svg = newSvg(), row = clamp(Math.round(width * 0.36 / bars.length), 30, 48);
  const left = Math.min(width * 0.42, 10 + Math.max(0, ...bars.map(bar => textWidth(bar.label))));
  const room = Math.max(20, width - left - 10 - Math.max(0, ...bars.map(bar => textWidth(bar.text))));
  const values = bars.map(bar => bar.value), bottom = 6 + bars.length * row;
  const whole = !axis.percent && values.every(Number.isInteger);
  const x = linearScale({ ...axis, min: 0, whole }, [0, ...values], left, left + room, 64);
  horizontalAxis(svg, x, '', left, left + room, 6, bottom);
  const centre = clamp(left + room / 2, textWidth(axis.label) / 2, width - textWidth(axis.label) / 2);
  label(svg, centre, bottom + 35, axis.label, { 'text-anchor': 'middle', fill: INK });
  bars.forEach((bar, i) => {
    const length = bar.value > 0 ? Math.max(1.5, x.at(bar.value) - left) : 0, y = 6 + i * row;
    label(svg, left - 8, y + row / 2 + 4, shortened(bar.label, left - 8), { 'text-anchor': 'end', fill: bar.value > 0 ? INK : SOFT });
    shape(svg, 'rect', { x: left, y: y + row * 0.2, width: length, height: row * 0.6, fill: COLOURS[bar.colour % COLOURS.length] });
    label(svg, left + length + 6, y + row / 2 + 4, bar.text);
  });
  rule(svg, left, 6, left, bottom, SOFT);
  hover(svg, (_, y) => { const bar = bars[Math.floor((y - 6) / row)]; return bar && `${bar.label}: ${bar.text}`; });
  return sized(svg, width, bottom + 40);
};

tables.bars = ({ bars, x }) => [['name', x.column], ...bars.map(bar => [bar.label, bar.value])];
