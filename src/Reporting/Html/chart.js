// Lines and points with intervals.

function seriesSwatch(svg, series, x, y) {
  if (series.style !== 'Points') rule(svg, x - 10, y, x + 10, y, series.ink, series.stroke);
  if (series.style.endsWith('Points')) shape(svg, 'path', { d: marker(series.symbol, x, y, 3.5), fill: series.ink });
}

function whisker(svg, px, y1, y2, ink) {
  const d = `M${px - 3},${y1.toFixed(1)}h6m-3,0V${y2.toFixed(1)}m-3,0h6`;
  shape(svg, 'path', { d, fill: 'none', stroke: ink, 'stroke-width': 1.2, class: 'whisker' });
}

const band = (svg, px, y1, y2, ink) =>
  rule(svg, px, y1, px, y2, ink, { 'stroke-width': 5, opacity: 0.16, class: 'guaranteed' });

// A saved chart has no caption, so its legend must tell the two kinds of interval apart.
function legendOf(svg, chart, points) {
  const named = chart.series.length > 1 ? chart.series : [];
  const entries = named.map(series => ({ name: series.name, swatch: (x, y) => seriesSwatch(svg, series, x, y) }));
  const interval = (name, draw) => entries.push({ name, swatch: (x, y) => draw(svg, x + 6, y - 6, y + 6, INK) });
  if (chart.intervals === 'Guaranteed') {
    if (points.some(point => point.length > 4)) interval('95%, observed', whisker);
    interval('95%, guaranteed', band);
  }
  return entries;
}

function drawSeries(svg, series, intervals, x, y, top, bottom, width) {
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
  return inside.map(([, v, low, high, observedLow, observedHigh], i) => {
    const [px, py] = places[i];
    const interval = (draw, at, ...ends) => {
      const place = end => clamp(y.at(end > 0 ? Math.max(end, y.low) : end), top, bottom);
      if (ends.every(end => end != null)) draw(svg, at, ...ends.map(place), series.ink);
    };
    if (intervals === 'Guaranteed') interval(band, px + series.bandNudge, low, high);
    if (intervals === 'Whiskers') interval(whisker, px, low, high);
    interval(whisker, px, observedLow, observedHigh);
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
    nudge: chart.x.categories || chart.sideBySide ? (i - (all.length - 1) / 2) * Math.min(10, 40 / all.length) : 0,
    // Bands that lay on each other would blend into one grey.
    bandNudge: chart.x.categories ? 0 : (i - (all.length - 1) / 2) * Math.min(5, 18 / all.length),
    stroke: { 'stroke-width': series.style === 'Histogram' ? 1 : 1.8, 'stroke-dasharray': series.style === 'Dashed' || (series.colour ?? i) >= COLOURS.length ? '6 4' : 'none' },
  }));
  // A guaranteed lower end can lie decades below all else, so its band may run off the axis.
  const toFit = { Whiskers: [1, 2, 3], Guaranteed: [1, 3, 4, 5], Hidden: [1] }[chart.intervals];
  const heights = points.flatMap(point => toFit.map(i => point[i])).filter(value => value != null);
  const across = { ...chart.x, whole: points.every(([u]) => Number.isInteger(u)) };
  const inset = (chart.x.min == null ? 10 : 0) + (chart.sideBySide ? 14 : 0);
  return width => {
    const svg = newSvg();
    const top = legend(svg, legendOf(svg, chart, points), width) + (chart.y.mark == null ? 10 : 16);
    const bottom = top + clamp(Math.round(width * 0.44), 200, width > 800 ? 340 : 300), right = width - 16;
    const y = scale(chart.y, heights, bottom, top, 42);
    const left = 30 + Math.max(...y.ticks.map(tick => textWidth(tick.text + (tick.power ?? ''))));
    const x = scale(across, points.map(point => point[0]), left + inset, right - (chart.sideBySide ? 10 : 0), 64);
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

    const drawn = all.flatMap(series => drawSeries(svg, series, chart.intervals, x, y, top, bottom, width));
    const dashed = { 'stroke-dasharray': '3 3' }, note = { 'text-anchor': 'end', fill: INK, stroke: '#fff', 'stroke-width': 3, 'paint-order': 'stroke' };
    if (chart.y.mark != null) {
      const at = y.at(chart.y.mark);
      rule(svg, left, at, right, at, INK, dashed);
      label(svg, left + 16, at - 5, chart.y.markLabel, { ...note, 'text-anchor': 'start' });
    }
    if (chart.x.mark != null) {
      const at = x.at(chart.x.mark), roomy = at - left > textWidth(chart.x.markLabel) + 8;
      rule(svg, at, top, at, bottom, INK, dashed);
      label(svg, at + (roomy ? -5 : 5), top + 13, chart.x.markLabel, { ...note, 'text-anchor': roomy ? 'end' : 'start' });
    }
    hover(svg, (px, py) => {
      const found = drawn[nearest(drawn.length, i => Math.hypot(drawn[i].px - px, drawn[i].py - py), 40)];
      if (!found) return null;
      const [u, v, low, high, observedLow, observedHigh] = found.point;
      const range = (name, from, to) => to == null ? '' : `\n${name}: ${shown(chart.y, from)} to ${shown(chart.y, to)}`;
      const interval = range('95%, observed', observedLow, observedHigh)
        + range(chart.intervals === 'Guaranteed' ? '95%, guaranteed' : '95%', low, high);
      return `${found.series.name}\n${chart.x.label}: ${shown(chart.x, u)}\n${chart.y.label}: ${shown(chart.y, v)}${interval}`;
    });
    return sized(svg, width, bottom + 40);
  };
};

tables.chart = chart => {
  const observed = chart.intervals === 'Guaranteed' ? ['observed_ci95_low', 'observed_ci95_high'] : [];
  const values = [chart.y.column, 'ci95_low', 'ci95_high', ...observed];
  const row = (series, [u, ...rest]) => [series.name, chart.x.categories?.[u] ?? u, ...values.map((_, i) => rest[i])];
  const rows = chart.series.flatMap(series => series.points.map(point => row(series, point)));
  return [['series', chart.x.column, ...values], ...rows];
};
