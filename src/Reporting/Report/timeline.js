// One receiver's replicas, collisions and cancellations. Times are microseconds since the first warning.

// In the order of TraceKind and TransmissionKind.
const TRACE_KINDS = ['arrival', 'detected', 'decoded', 'cancelled'];
const SIGNAL_NAMES = ['PIS', 'SIS', 'replica', 'ordinary frame', 'heartbeat', 'stuck frame', 'jamming', 'signalling packet'];
const MOST_WARNING_ROWS = 60;

// Marks each arrival that shared the air with something above the noise, and returns the times when replicas did so with each other.
function findOverlaps(arrivals) {
  const collisions = [];
  arrivals.forEach((a, i) => {
    for (let j = i + 1; j < arrivals.length && arrivals[j].start < a.end; j++) {
      const b = arrivals[j];
      a.overlapped ||= b.level >= 0;
      b.overlapped ||= a.level >= 0;
      if (a.warning >= 0 && b.warning >= 0 && a.level >= 0 && b.level >= 0) collisions.push([b.start, Math.min(a.end, b.end)]);
    }
  });
  return collisions;
}

function timelineRows(data, entries) {
  const of = kind => entries.filter(entry => entry.kind === kind), arrivals = of('arrival'), others = arrivals.filter(a => a.source !== data.receiver);
  const byWarning = new Map(data.due.map(due => [due.warning, { ...due, marks: [] }]));
  others.forEach(a => byWarning.get(a.warning)?.marks.push(a));
  for (const step of [...of('decoded'), ...of('cancelled')]) {
    const row = byWarning.get(step.warning), replica = row?.marks.find(mark => mark.source === step.source && Math.abs(mark.start - step.start) < (mark.end - mark.start) / 2);
    if (replica) replica[step.kind] ??= step;
    if (row && step.kind === 'decoded') row.decodedAt ??= step.at;
  }

  // Too many to show: keep the lost ones, and an even choice of the others.
  const sorted = [...byWarning.values()].sort((a, b) => (a.decodedAt ?? 1e15) - (b.decodedAt ?? 1e15));
  const thinned = (rows, most) => rows.filter((_, i) => Math.floor(i * most / rows.length) !== Math.floor((i - 1) * most / rows.length));
  const lost = thinned(sorted.filter(row => row.lost), MOST_WARNING_ROWS / 2 + Math.max(0, MOST_WARNING_ROWS / 2 - sorted.filter(row => !row.lost).length));
  const warnings = [...thinned(sorted.filter(row => !row.lost), MOST_WARNING_ROWS - lost.length), ...lost], listed = new Set(warnings.map(row => row.warning));
  const context = [
    { name: 'Interrupts', ink: COLOURS[4], marks: of('detected') },
    { name: 'Sending', ink: INK, marks: arrivals.filter(a => a.source === data.receiver) },
    { name: 'Other traffic', ink: COLOURS[7], marks: others.filter(a => ['ordinary frame', 'heartbeat', 'signalling packet'].includes(a.what)) },
    { name: 'Jamming', ink: COLOURS[3], marks: others.filter(a => a.what === 'jamming' || a.what === 'stuck frame') },
    { name: 'Other warnings', ink: COLOURS[5], marks: others.filter(a => a.what === 'replica' && !listed.has(a.warning)) },
  ];
  return [...context.filter(row => row.marks.length), ...warnings];
}

function describeMark(mark, data, clock) {
  if (mark.kind === 'detected') return `${mark.what} from ${clock(mark.start)}\ndetected at ${clock(mark.at)}`;
  return [
    `${mark.what === 'replica' ? data.packetName : mark.what} from ${data.names[mark.source]}, ${clock(mark.start)} to ${clock(mark.end)}`,
    mark.source !== data.receiver && `SNR ${mark.level} dB, SINR ${mark.sinr} dB before cancellation`,
    mark.decoded && `decoded at ${clock(mark.decoded.at)}`,
    mark.cancelled && `cancelled at ${clock(mark.cancelled.at)}, changing the power by ${mark.cancelled.level ?? '-∞'} dB`,
  ].filter(Boolean).join('\n');
}

// A cancelled replica is hollow. The one that was decoded stays solid, whatever became of it afterwards.
function replicaLook(mark) {
  const ink = mark.overlapped ? COLOURS[1] : mark.decoded ? COLOURS[0] : COLOURS[7];
  return { fill: mark.cancelled && !mark.decoded ? '#fff' : ink, stroke: ink };
}

figures.timeline = (data, view) => {
  const clock = time => `${(data.fromMs + time / 1000).toFixed(3)} ms`;
  const entries = data.entries.map(([kind, what, source, warning, at, start, end, level, sinr]) =>
    ({ kind: TRACE_KINDS[kind], what: SIGNAL_NAMES[what], source, warning, at, start, end, level, sinr }));
  const collisions = findOverlaps(entries.filter(entry => entry.kind === 'arrival')), rows = timelineRows(data, entries);
  const lengthUs = data.cutUs ?? data.lengthUs, replicas = rows.filter(row => !row.ink).flatMap(row => row.marks);

  const bar = view.controls(), zoom = html(bar, 'select', { 'aria-label': 'Zoom' });
  [1, 4, 16, 64].forEach(factor => html(zoom, 'option', { value: factor }, factor === 1 ? 'Whole window' : `Zoom ${factor} times`));
  const pan = html(bar, 'input', { type: 'range', min: 0, max: 1000, value: 0, disabled: '', 'aria-label': 'Position in time' });
  zoom.onchange = pan.oninput = () => { pan.disabled = zoom.value === '1'; view.redraw(); };

  return width => {
    const svg = newSvg(), pitch = rows.length > 12 ? 13 : 20, tall = pitch - 5, small = { 'font-size': 11 };
    const box = (parent, x, y, length, look) => shape(parent, 'rect', { x, y: y - tall / 2, width: length, height: tall, ...look });
    const decodedDot = (parent, x, y) => shape(parent, 'circle', { cx: x, cy: y, r: 2.6, fill: INK });
    const sample = (name, like) => replicas.some(mark => JSON.stringify(replicaLook(mark)) === JSON.stringify(replicaLook(like))) && { name, swatch: (x, y) => box(svg, x + 8, y, 4, replicaLook(like)) };
    const top = 6 + legend(svg, [
      { name: 'Decoded', swatch: (x, y) => decodedDot(svg, x + 8, y) },
      sample('Clear, decoded', { decoded: true }), sample('Clear', {}), sample('Clear, cancelled', { cancelled: true }),
      sample('Overlapped', { overlapped: true }), sample('Overlapped, cancelled', { overlapped: true, cancelled: true }),
      collisions.length && { name: 'Collision', swatch: (x, y) => shape(svg, 'rect', { x: x + 8, y: y - 8, width: 4, height: 16, fill: '#f6d5bd' }) },
    ].filter(Boolean), width);
    const left = Math.min(width * 0.24, 8 + Math.max(0, ...rows.map(row => textWidth(row.name))));
    const right = width - Math.min(width * 0.2, 10 + Math.max(8, ...rows.map(row => textWidth(row.outcome ?? '')))), bottom = top + rows.length * pitch + 4;
    const spanUs = lengthUs / zoom.value, fromUs = (lengthUs - spanUs) * pan.value / 1000;
    const axis = linearScale({ min: data.fromMs + fromUs / 1000, max: data.fromMs + (fromUs + spanUs) / 1000 }, [], left, right, 64), x = time => axis.at(data.fromMs + time / 1000);
    horizontalAxis(svg, axis, data.cutUs ? `Time (ms), up to the first ${number(entries.length)} events` : 'Time (ms)', left, right, top, bottom);

    const lane = shape(svg, 'svg', { x: left, y: top, width: right - left + 4, height: bottom - top, viewBox: `${left} ${top} ${right - left + 4} ${bottom - top}` });
    const least = width > 600 ? 3 : 2, inView = (start, end) => end >= fromUs && start <= fromUs + spanUs;
    const bands = collisions.filter(([start, end]) => inView(start, end)).map(([start, end]) => `M${x(start).toFixed(1)},${top}h${Math.max(1.5, x(end) - x(start)).toFixed(1)}V${bottom}H${x(start).toFixed(1)}z`);
    shape(lane, 'path', { d: bands.join(''), fill: '#f6d5bd' });
    rows.forEach((row, i) => {
      const y = top + (i + 0.5) * pitch + 2;
      rule(lane, left, y, right, y, '#f0f2f5');
      label(svg, left - 6, y + 4, shortened(row.name, left - 2), { ...small, 'text-anchor': 'end', fill: row.ink ? SOFT : INK });
      if (row.outcome) label(svg, right + 8, y + 4, shortened(row.outcome, width - right - 4), { ...small, fill: row.lost ? '#b3400a' : SOFT });
      const marks = row.marks.filter(mark => inView(mark.start, Math.max(mark.end, mark.decoded?.at ?? 0))), decoded = marks.find(mark => mark.decoded && mark.decoded.at === row.decodedAt);
      if (decoded) rule(lane, x(decoded.start), y, x(decoded.decoded.at), y, INK, { 'stroke-width': 0.8 });
      for (const mark of marks) {
        box(lane, x(mark.start), y, Math.max(least, x(mark.end) - x(mark.start)), row.ink ? { fill: row.ink, opacity: 0.6 } : { ...replicaLook(mark), class: 'replica' });
      }
      if (decoded) decodedDot(lane, Math.max(x(decoded.decoded.at), x(decoded.start) + least) + 3, y);
    });
    hover(svg, (px, py) => {
      const row = rows[Math.floor((py - top - 2) / pitch)], marks = row?.marks ?? [];
      const mark = marks[nearest(marks.length, i => Math.max(0, x(marks[i].start) - px, px - x(marks[i].end)), 10)];
      return mark ? describeMark(mark, data, clock) : row?.outcome && `${row.name}: ${row.outcome}`;
    });
    return sized(svg, width, bottom + 40);
  };
};

// The level of an arrival is its SNR, and that of a cancellation is the change in power.
tables.timeline = data => [
  ['event', 'signal', 'source', 'warning', 'at_ms', 'start_ms', 'end_ms', 'level_db', 'sinr_db'],
  ...data.entries.map(([kind, what, source, warning, at, start, end, level, sinr]) => {
    const event = TRACE_KINDS[kind], hasLevel = event === 'arrival' || event === 'cancelled';
    return [
      event, SIGNAL_NAMES[what], data.names[source], warning >= 0 ? warning : null,
      ...[at, start, end].map(time => trialMs(data, time)), hasLevel ? level : null, event === 'arrival' ? sinr : null,
    ];
  }),
];
