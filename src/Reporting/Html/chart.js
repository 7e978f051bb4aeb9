// Lines and points with intervals.

function seriesSwatch(svg, series, x, y) {
  if (series.style !== 'Points') rule(svg, x - 10, y, x + 10, y, series.ink, series.stroke);
  if (series.style.endsWith('Points')) shape(svg, 'path', { d: marker(series.symbol, x, y, 3.5), fill: series.ink });
}

function drawSeries(svg, series, x, y, top, bottom, width) {
  const inside = series.points.filter(([u]) => (u <= 0 && x.breakAt) || (u >= x.low - 1e-9 && u <= x.high + 1e-9));
  const places = inside.map(([u, v]) => [x.at(u) + series.nudge, y.at(v)]);
  if (series.style !== 'Points') {
    const filled = series.style === 'Histogram';
    // A slope across the break of a logarithmic axis would suggest values that nobody measured.
    const joined = i => i > 0 && !(y.breakAt && inside[i][1] <= 0 !== inside[i - 1][1] <= 0);
    const d = places.map(([px, py], i) => i && (series.style === 'Steps' || filled) ? `H${px.toFixed(1)}V${py.toFixed(1)}` : `${joined(i) ? 'L' : 'M'}${px.toFixed(1)},${py.toFixed(1)}`).join('');
    // A nested svg clips a curve that leaves the axes, and needs no id that could clash in a document of many charts.
    const clip = shape(svg, 'svg', { y: top - 2, width, height: bottom - top + 4, viewBox: `0 ${top - 2} ${width} ${bottom - top + 4}` });
    shape(clip, 'path', { d, fill: filled ? series.ink : 'none', 'fill-opacity': 0.3, stroke: series.ink, 'stroke-linejoin': 'round', ...series.stroke });
  }
  return inside.map(([u, v, low, high], i) => {
    const [px, py] = places[i];
    if (high != null && low != null) {
      const [y1, y2] = [low, high].map(value => clamp(y.at(value), top, bottom).toFixed(1));
      shape(svg, 'path', { d: `M${px - 3},${y1}h6m-3,0V${y2}m-3,0h6`, fill: 'none', stroke: series.ink, opacity: 0.6 });
    }
    if (series.style.endsWith('Points') && py >= top - 1 && py <= bottom + 1) {
      shape(svg, 'path', { d: marker(series.symbol, px, py, 3.5), fill: v <= 0 && y.breakAt ? '#fff' : series.ink, stroke: series.ink });
    }
    return { px, py, series, point: inside[i] };
  });
}

figures.chart = chart => {
  const all = chart.series, points = all.flatMap(series => series.points);
  all.forEach((series, i) => Object.assign(series, {
    ink: COLOURS[(series.colour ?? i) % COLOURS.length],
    symbol: series.colour ?? i,
    nudge: chart.x.categories ? (i - (all.length - 1) / 2) * Math.min(10, 40 / all.length) : 0,
    stroke: { 'stroke-width': series.style === 'Histogram' ? 1 : 1.8, 'stroke-dasharray': series.style === 'Dashed' || (series.colour ?? i) >= COLOURS.length ? '6 4' : 'none' },
  }));
  return width => {
    const svg = newSvg();
    const top = legend(svg, all.length > 1 ? all.map(series => ({ name: series.name, swatch: (x, y) => seriesSwatch(svg, series, x, y) })) : [], width) + 10;
    const bottom = top + clamp(Math.round(width * 0.44), 200, width > 800 ? 340 : 300), right = width - 16;
    const y = scale(chart.y, points.flatMap(point => point.slice(1)).filter(value => value != null), bottom, top, 42);
    const left = 30 + Math.max(...y.ticks.map(tick => textWidth(tick.text + (tick.power ?? ''))));
    const x = scale(chart.x, points.map(point => point[0]), left + (chart.x.min == null ? 10 : 0), right, 64);
    for (const tick of y.ticks) {
      rule(svg, left - 4, y.at(tick.value), right, y.at(tick.value), GRID);
      tickLabel(svg, left - 7, y.at(tick.value) + 4, tick, 'end');
    }
    horizontalAxis(svg, x, chart.x.label, left, right, top, bottom);
    rule(svg, left, top, left, bottom, SOFT);
    if (y.breakAt) {
      rule(svg, left, y.breakAt - 2, left, y.breakAt + 2, '#fff', { 'stroke-width': 3 });
      shape(svg, 'path', { d: `M${left - 4},${y.breakAt}l8,-4m-8,8l8,-4`, stroke: SOFT });
    }
    label(svg, -(top + bottom) / 2, 11, shortened(chart.y.label, bottom - top + 30), { transform: 'rotate(-90)', 'text-anchor': 'middle', fill: INK });

    const drawn = all.flatMap(series => drawSeries(svg, series, x, y, top, bottom, width));
    const dashed = { 'stroke-dasharray': '3 3' }, note = { 'text-anchor': 'end', fill: INK, stroke: '#fff', 'stroke-width': 3, 'paint-order': 'stroke' };
    if (chart.y.mark != null) {
      const at = y.at(chart.y.mark);
      rule(svg, left, at, right, at, INK, dashed);
      label(svg, left + 16, at < top + 14 ? at + 14 : at - 5, chart.y.markLabel, { ...note, 'text-anchor': 'start' });
    }
    if (chart.x.mark != null) {
      const at = x.at(chart.x.mark), roomy = at - left > textWidth(chart.x.markLabel) + 8;
      rule(svg, at, top, at, bottom, INK, dashed);
      label(svg, at + (roomy ? -5 : 5), top + 13, chart.x.markLabel, { ...note, 'text-anchor': roomy ? 'end' : 'start' });
    }
    hover(svg, (px, py) => {
      const found = drawn[nearest(drawn.length, i => Math.hypot(drawn[i].px - px, drawn[i].py - py), 40)];
      if (!found) return null;
      const [u, v, low, high] = found.point, interval = high == null ? '' : ` (${shown(chart.y, low)} to ${shown(chart.y, high)})`;
      return `${found.series.name}\n${chart.x.label}: ${shown(chart.x, u)}\n${chart.y.label}: ${shown(chart.y, v)}${interval}`;
    });
    return sized(svg, width, bottom + 40);
  };
};
