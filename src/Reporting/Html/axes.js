// Scales. Each has `at(value)` in pixels and `ticks` as [{value, text, power}].

function roundStep(span, count) {
  const rough = span / Math.max(1, count), unit = 10 ** Math.floor(Math.log10(rough));
  return unit * [1, 2, 5, 10].find(factor => factor * unit >= rough * 0.999);
}

const shown = (axis, value) => axis.categories?.[value] ?? (axis.percent ? `${number(value * 100)}%` : number(value));

const within = (value, low, high) => value >= low - 1e-9 && value <= high + 1e-9;

function linearScale(axis, values, from, to, spacing) {
  let [low, high] = extent([...values, axis.min, axis.max].filter(value => value != null));
  if (low > high) [low, high] = [0, 1];
  if (low === high) [low, high] = low === 0 ? [0, 1] : [low - Math.abs(low) / 2, low + Math.abs(low) / 2];
  const round = roundStep((axis.max ?? high) - (axis.min ?? low) || 1, Math.abs(to - from) / spacing);
  const step = axis.whole ? Math.max(1, round) : round;
  low = axis.min ?? Math.floor(low / step + 1e-9) * step;
  high = axis.max ?? Math.ceil(high / step - 1e-9) * step;
  const ticks = [];
  for (let i = Math.ceil(low / step - 1e-9); i * step <= high + step * 1e-9 && ticks.length < 100; i++) {
    const value = +(i * step).toPrecision(12) || 0;
    ticks.push({ value, text: axis.percent || step < 1e-4 || step > 1e8 ? shown(axis, value) : value.toLocaleString('en', { maximumFractionDigits: 6 }) });
  }
  return { ticks, low, high, at: value => from + (to - from) * (value - low) / (high - low || 1) };
}

// Zero has no place on a logarithmic axis, so it gets a row of its own, below a break.
function logScale(axis, values, from, to, spacing) {
  const zeroRow = values.some(value => value <= 0), start = from + (zeroRow ? 26 * Math.sign(to - from) : 0);
  const [least, most] = extent(values.filter(value => value > 0));
  const low = Math.log10(axis.min > 0 ? axis.min : least > most ? 0.1 : 10 ** Math.floor(Math.log10(least) + 1e-9));
  const high = Math.max(low + (axis.max ? 0.1 : 1), axis.max ? Math.log10(axis.max) : least > most ? 0 : Math.ceil(Math.log10(most) - 1e-9));
  const every = Math.ceil((high - low) / Math.max(1, Math.abs(to - start) / spacing)), plain = low >= -2 && high <= 4;
  const ticks = zeroRow ? [{ value: 0, text: '0' }] : [];
  for (let power = Math.floor(high + 1e-9); power >= low - 1e-9; power -= every) {
    ticks.push(plain || power === 0 ? { value: 10 ** power, text: shown(axis, 10 ** power) } : { value: 10 ** power, text: '10', power });
  }
  // Powers of ten alone leave a short axis with one or two ticks.
  if (Math.abs(to - start) / (high - low) >= 4.2 * spacing) {
    for (let power = Math.floor(low); power < high; power++) {
      for (const factor of [2, 5].filter(each => within(power + Math.log10(each), low, high))) {
        const value = factor * 10 ** power;
        ticks.push(plain ? { value, text: shown(axis, value) } : { value, text: `${factor}×10`, power });
      }
    }
  }
  const at = value => value <= 0 ? from + (zeroRow ? 6 * Math.sign(to - from) : 0) : start + (to - start) * (Math.log10(value) - low) / (high - low);
  return { ticks, at, low: 10 ** low, high: 10 ** high, breakAt: zeroRow ? from + 17 * Math.sign(to - from) : null };
}

function scale(axis, values, from, to, spacing) {
  if (axis.categories) {
    const step = (to - from) / axis.categories.length;
    return { ticks: axis.categories.map((text, value) => ({ value, text: shortened(text, step - 6) })), low: -1, high: Infinity, at: value => from + step * (value + 0.5) };
  }
  // A target on a logarithmic axis needs some room below it.
  const marked = axis.mark == null ? values : [...values, axis.mark, axis.log ? axis.mark / 2 : axis.mark];
  return (axis.log ? logScale : linearScale)(axis, marked, from, to, axis.log ? spacing * 0.6 : spacing);
}

function tickLabel(svg, x, y, tick, anchor) {
  const text = label(svg, x, y, tick.value < 0 ? tick.text.replace('-', '−') : tick.text, { 'text-anchor': anchor });
  if (tick.power !== undefined) shape(text, 'tspan', { dy: -5, 'font-size': 9 }, String(tick.power).replace('-', '−'));
}

// Draws a horizontal axis at `bottom`, with grid lines up to `top`. It takes 40 pixels.
function horizontalAxis(svg, x, title, left, right, top, bottom) {
  for (const tick of x.ticks) {
    rule(svg, x.at(tick.value), top, x.at(tick.value), bottom + 4, GRID);
    tickLabel(svg, x.at(tick.value), bottom + 17, tick, 'middle');
  }
  rule(svg, left, bottom, right, bottom, SOFT);
  label(svg, (left + right) / 2, bottom + 35, shortened(title, right - left + 30), { 'text-anchor': 'middle', fill: INK });
}
