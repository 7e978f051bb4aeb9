// The road at the time that the slider shows. Times are microseconds since the first warning.

const MAP_STATES = {
  quiet: { name: 'Not reached', ink: '#c3cad2' },
  sis: { name: 'Silenced by a SIS', ink: '#f0cf6b' },
  pis: { name: 'Silenced by a PIS', ink: '#d98c00' },
  some: { name: 'Has some warnings', ink: '#7cc4ee' },
  all: { name: 'Has all', ink: '#005a96' },
  missed: { name: 'Missed one or more', ink: '#d53e00', cross: true },
};

const MOST_WAYS_TOLD = 4, WAY_INK = '#009e73';

function vehicleState(v, time) {
  if (v.due > 0 && time >= v.settled) return v.lost ? 'missed' : 'all';
  return time >= v.first ? 'some' : time >= v.silenced ? (v.bySis ? 'sis' : 'pis') : 'quiet';
}

// Fits some places into the plot, to scale unless that would flatten a road into a line.
function mapFrame(places, left, right, top) {
  const padded = ([low, high], least) => { const pad = Math.max((high - low) * 0.03, (least - high + low) / 2); return [low - pad, high + pad]; };
  let [x0, x1] = padded(extent(places.map(place => place.x)), 40), [y0, y1] = padded(extent(places.map(place => place.y)), 20);
  const width = right - left, natural = width * (y1 - y0) / (x1 - x0), flat = natural < 90, height = Math.round(flat ? 130 : Math.min(natural, 520));
  const spare = flat ? 0 : ((y1 - y0) * width / height - (x1 - x0)) / 2, edge = flat ? (y1 - y0) * 0.06 : 0;
  return {
    x: linearScale({ min: x0 - spare, max: x1 + spare }, [], left, right, 80),
    y: linearScale({ min: y0 - edge, max: y1 + edge }, [], top + height, top, flat ? 30 : 60),
    bottom: top + height,
    stretch: flat ? height / natural / 1.12 : 1,
  };
}

function describeVehicle(v, clock) {
  return [
    `${v.id} at (${number(v.x)}, ${number(v.y)}) m`,
    v.warns < Infinity && `warns at ${clock(v.warns)}`,
    v.silenced < Infinity && `silenced by a ${v.bySis ? 'SIS' : 'PIS'} at ${clock(v.silenced)}`,
    v.relays < Infinity && `relays at ${clock(v.relays)}`,
    v.first < Infinity && `first warning at ${clock(v.first)}`,
    v.due > 0 && (v.lost ? `misses ${v.lost} of ${v.due}` : `has all ${v.due} at ${clock(v.settled)}`),
    ...v.ways.slice(0, MOST_WAYS_TOLD).map(way => `gets ${way.from.id}'s through ${way.via.id} at ${clock(way.at)}`),
    v.ways.length > MOST_WAYS_TOLD && `and ${v.ways.length - MOST_WAYS_TOLD} more through forwarders`,
  ].filter(Boolean).join('\n');
}

function mapControls(view, state, lengthUs, views, clock) {
  const bar = view.controls(), play = html(bar, 'button', {}, 'Play');
  const slider = html(bar, 'input', { type: 'range', min: 0, max: lengthUs, step: 1, value: state.time, 'aria-label': 'Time' }), readout = html(bar, 'output');
  const show = time => { slider.value = state.time = time; readout.textContent = clock(time); };
  let frame = 0;
  const stop = () => { cancelAnimationFrame(frame); frame = 0; play.textContent = 'Play'; };
  slider.oninput = () => { stop(); show(+slider.value); view.redraw(); };
  // A step of a microsecond is too fine for the arrow keys.
  slider.onkeydown = event => {
    const steps = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (steps) { event.preventDefault(); slider.value = state.time + steps * Math.ceil(lengthUs / 200); slider.oninput(); }
  };
  // Time runs slowly at first, since the interrupt is over within a tenth of the window.
  play.onclick = () => {
    if (frame) return stop();
    const began = performance.now() - (state.paused === state.time ? Math.sqrt(state.time / lengthUs) * 8000 : 0);
    const step = () => {
      show(state.paused = Math.min(lengthUs, Math.round(lengthUs * ((performance.now() - began) / 8000) ** 2)));
      view.redraw();
      if (state.time < lengthUs) frame = requestAnimationFrame(step); else { state.paused = null; stop(); }
    };
    play.textContent = 'Pause';
    step();
  };
  if (views.length > 1) {
    const select = html(bar, 'select', { 'aria-label': 'Part of the map' });
    views.forEach(([name]) => html(select, 'option', {}, name));
    select.onchange = () => { state.places = views[select.selectedIndex][1]; view.redraw(); };
  }
  show(state.time);
}

figures.map = (map, view) => {
  const clock = time => `${(map.fromMs + time / 1000).toFixed(3)} ms`, never = time => time ?? Infinity;
  const vehicles = map.vehicles.map(([x, y, silenced, bySis, relays, warns, due, lost, first, settled], i) =>
    ({ id: map.ids[i], x, y, bySis, due, lost, silenced: never(silenced), relays: never(relays), warns: never(warns), first: never(first), settled, ways: [] }));
  const ways = map.ways.map(([from, via, to, at]) => ({ from: vehicles[from], via: vehicles[via], to: vehicles[to], at }));
  for (const way of ways) {
    way.to.ways.push(way);
    way.via.forwards = Math.min(never(way.via.forwards), way.at);
  }
  const emitters = map.emitters.map(([x, y, from, until]) => ({ x, y, from: never(from), until: never(until) }));
  const inRange = vehicles.filter(v => v.due > 0 || v.warns < Infinity), reached = vehicles.filter(v => v.due > 0 || Math.min(v.warns, v.silenced) < Infinity);
  const views = [['Vehicles reached', reached], ['Within range', inRange], ['Whole map', [...vehicles, ...emitters]]]
    .filter(([, places], i, list) => places.length > 0 && list.findIndex(other => other[1].length === places.length) === i);
  if (views.length === 0) views.push(['Whole map', [{ x: 0, y: 0 }]]);

  // It opens on the losses if there are any, and else on the moment when half of the receivers have everything.
  const settled = inRange.filter(v => v.due > 0).map(v => v.settled).sort((a, b) => a - b);
  const state = { time: settled.length === 0 || inRange.some(v => v.lost) ? map.lengthUs : settled[settled.length >> 1], places: views[0][1] };
  mapControls(view, state, map.lengthUs, views, clock);
  const occurs = {
    quiet: true, sis: vehicles.some(v => v.bySis && v.silenced < Infinity), pis: vehicles.some(v => !v.bySis && v.silenced < Infinity),
    some: inRange.some(v => v.due > 1), all: settled.length > 0, missed: inRange.some(v => v.lost),
  };

  return width => {
    const svg = newSvg(), { time } = state, left = 58, right = width - 14;
    const dot = (x, y) => `M${x.toFixed(1)},${y.toFixed(1)}h0`, cross = (x, y, r) => `M${(x - r).toFixed(1)},${(y - r).toFixed(1)}l${2 * r},${2 * r}m0,${-2 * r}l${-2 * r},${2 * r}`;
    const layers = Object.entries(MAP_STATES).filter(([key]) => occurs[key]).map(([key, look]) => ({
      ...look, members: vehicles.filter(v => vehicleState(v, time) === key), outline: look.cross ? cross : dot,
      style: r => ({ stroke: look.ink, 'stroke-width': look.cross ? r * 0.7 : 2 * r, 'stroke-linecap': 'round' }),
    }));
    const overlay = (name, all, now, symbol, grow, style) => all.length && layers.push({ name, members: all.filter(now), outline: (x, y, r) => marker(symbol, x, y, r + grow), style: () => style });
    overlay('Relaying', vehicles.filter(v => v.relays < Infinity), v => time >= v.relays && time < v.relays + map.signalUs, 0, 1.5, { fill: 'none', stroke: '#8a5a00', 'stroke-width': 0.7 });
    overlay('Sender', inRange.filter(v => v.warns < Infinity), v => time >= v.warns, 3, 1.5, { fill: 'none', stroke: INK, 'stroke-width': 1.2 });
    overlay('Forwarder, with a line to each it reached first', vehicles.filter(v => v.forwards < Infinity), v => time >= v.forwards, 1, 1.5, { fill: 'none', stroke: WAY_INK, 'stroke-width': 0.9 });
    overlay('Jammer or false interrupter', emitters, e => time >= e.from && time < e.until, 2, 3, { fill: COLOURS[3], stroke: '#fff' });

    // Each entry keeps room for its largest count, so that the map stays still while time moves.
    const top = 6 + legend(svg, layers.map(layer => ({
      name: `${layer.name} (${number(layer.members.length)})`, room: `${layer.name} (${number(vehicles.length)})`,
      swatch: (x, y) => shape(svg, 'path', { d: layer.outline(x + 4, y, 4), ...layer.style(4) }),
    })), width);
    const { x, y, bottom, stretch } = mapFrame(state.places, left, right, top);
    horizontalAxis(svg, x, stretch > 1.5 ? `x (m), with y stretched ${Math.round(stretch)} times` : 'x (m)', left, right, top, bottom);
    y.ticks.forEach(tick => tickLabel(svg, left - 6, y.at(tick.value) + 4, tick, 'end'));
    label(svg, -(top + bottom) / 2, 11, 'y (m)', { transform: 'rotate(-90)', 'text-anchor': 'middle', fill: INK });
    shape(svg, 'rect', { x: left, y: top, width: right - left, height: bottom - top, fill: 'none', stroke: GRID });

    const ground = shape(svg, 'svg', { x: left, y: top, width: right - left, height: bottom - top, viewBox: `${left} ${top} ${right - left} ${bottom - top}` });
    const walls = corners => `M${corners.map((value, i) => (i % 2 ? y : x).at(value).toFixed(1)).join(' ')}z`;
    if (map.buildings.length) shape(ground, 'path', { d: map.buildings.map(walls).join(''), fill: '#eef0f3', stroke: '#d5dae0', class: 'buildings' });
    const visible = v => v.x >= x.low && v.x <= x.high && v.y >= y.low && v.y <= y.high, seen = vehicles.filter(visible);
    const r = +clamp(0.27 * Math.sqrt((right - left) * Math.min(bottom - top, 130) / Math.max(1, seen.length)), 1.3, 4.5).toFixed(1);
    const hop = way => `M${x.at(way.via.x).toFixed(1)},${y.at(way.via.y).toFixed(1)}L${x.at(way.to.x).toFixed(1)},${y.at(way.to.y).toFixed(1)}`;
    if (ways.length) shape(ground, 'path', { d: ways.filter(way => time >= way.at).map(hop).join(''), fill: 'none', stroke: WAY_INK, 'stroke-width': 0.5, opacity: 0.5, class: 'ways' });
    for (const layer of layers) {
      shape(ground, 'path', { d: layer.members.filter(visible).map(v => layer.outline(x.at(v.x), y.at(v.y), r)).join(''), ...layer.style(r), 'data-layer': layer.name });
    }
    hover(svg, (px, py) => {
      const v = seen[nearest(seen.length, i => Math.hypot(x.at(seen[i].x) - px, y.at(seen[i].y) - py), 12)];
      return v && describeVehicle(v, clock);
    });
    label(svg, right, bottom + 35, width > 560 ? clock(time) : '', { 'text-anchor': 'end' });
    return sized(svg, width, bottom + 40);
  };
};

tables.map = map => [
  [
    'id', 'x_m', 'y_m', 'silenced_at_ms', 'silenced_by', 'relayed_at_ms', 'warned_at_ms',
    'due', 'lost', 'first_delivery_at_ms', 'last_delivery_at_ms',
  ],
  ...map.vehicles.map(([x, y, silenced, bySis, relays, warns, due, lost, first, settled], i) => {
    const signal = bySis ? 'sis' : 'pis', hasAll = due > 0 && !lost;
    return [
      map.ids[i], x, y, trialMs(map, silenced), silenced == null ? null : signal, trialMs(map, relays),
      trialMs(map, warns), due ?? 0, lost ?? 0, trialMs(map, first), hasAll ? trialMs(map, settled) : null,
    ];
  }),
];
