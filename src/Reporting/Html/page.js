'use strict';
// What every figure shares. Text reaches the page through textContent alone, never as markup.

// Okabe and Ito's colours, which stay apart with every common kind of colour blindness.
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#1c2430', '#8a94a0'];
const INK = '#1c2430', SOFT = '#5a6675', GRID = '#e6eaee';
const FONT = 'Helvetica, Arial, sans-serif', FONT_PX = 12;
const EXPORT_WIDTH = 720;

// A script adds `figures.name = (data, view) => width => svg`. The outer function runs once, the inner for each size.
const figures = {};

// It also adds `tables.name = data => rows`: what the figure shows, under a row of column names.
const tables = {};

function fill(node, parent, attributes, text) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, typeof value === 'number' ? +value.toFixed(2) : value);
  // XML cannot hold control characters or lone surrogates, and an exported chart is XML.
  if (text !== undefined) node.textContent = String(text).replace(/[\0-\x1f\ud800-\udfff\ufffe\uffff]/gu, '\ufffd');
  parent?.append(node);
  return node;
}

const html = (parent, tag, attributes = {}, text) => fill(document.createElement(tag), parent, attributes, text);
const shape = (parent, tag, attributes = {}, text) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), parent, attributes, text);
const label = (parent, x, y, text, attributes = {}) => shape(parent, 'text', { x, y, fill: SOFT, ...attributes }, text);
const rule = (parent, x1, y1, x2, y2, stroke, attributes = {}) => shape(parent, 'line', { x1, y1, x2, y2, stroke, ...attributes });
const newSvg = () => shape(null, 'svg', { 'font-family': FONT, 'font-size': FONT_PX, role: 'img' });
const sized = (svg, width, height) => fill(svg, null, { width, height, viewBox: `0 0 ${width} ${height}` });
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const extent = values => values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);

const ruler = document.createElement('canvas').getContext('2d');
ruler.font = `${FONT_PX}px ${FONT}`;
const textWidth = text => ruler.measureText(text).width;

function shortened(text, width) {
  const letters = [...text].slice(0, 200);
  while (letters.length > 1 && textWidth(letters.join('')) > width) letters.splice(-2, 2, '…');
  return letters.join('');
}

function number(value) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e9)) return value.toExponential(2).replace(/\.?0+e/, 'e').replace('+', '');
  return (size >= 1000 ? +value.toFixed(1) : +value.toPrecision(4)).toLocaleString('en', { maximumFractionDigits: 8 });
}

// Markers differ in shape as well as colour, so that a chart survives printing in grey.
function marker(index, x, y, r) {
  const outline = [
    `m${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`,
    `m${-0.875 * r},${-0.875 * r}h${1.75 * r}v${1.75 * r}h${-1.75 * r}z`,
    `m0,${-1.25 * r}l${1.125 * r},${2 * r}h${-2.25 * r}z`,
    `m0,${-1.25 * r}l${1.25 * r},${1.25 * r}l${-1.25 * r},${1.25 * r}l${-1.25 * r},${-1.25 * r}z`,
    `m0,${1.25 * r}l${1.125 * r},${-2 * r}h${-2.25 * r}z`,
  ][index % 5];
  return `M${x.toFixed(1)},${y.toFixed(1)}${outline}`;
}

// Lays out [{name, swatch(x, y), room}] in rows from `top`, and returns where they end.
function legend(svg, entries, width, top = 0) {
  let x = 0, y = top + 9;
  for (const entry of entries) {
    const name = shortened(entry.name, width - 30), room = 40 + textWidth(entry.room ?? name);
    if (x > 0 && x + room - 14 > width) [x, y] = [0, y + 18];
    entry.swatch(x + 10, y);
    label(svg, x + 25, y + 4, name, { fill: INK });
    x += room;
  }
  return entries.length ? y + 12 : top;
}

const tip = html(document.body, 'div', { class: 'tip', hidden: '' });

// Shows what `describe(x, y)` says of the place under the pointer.
function hover(svg, describe) {
  svg.onpointermove = svg.onpointerdown = event => {
    const box = svg.getBoundingClientRect(), text = describe(event.clientX - box.left, event.clientY - box.top);
    tip.hidden = !text;
    if (!text) return;
    tip.textContent = text;
    tip.style.left = tip.style.top = '0';
    tip.style.left = `${clamp(event.clientX + 14, 4, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${event.clientY + (event.clientY + tip.offsetHeight + 24 > innerHeight ? -tip.offsetHeight - 10 : 16)}px`;
  };
  svg.onpointerleave = () => { tip.hidden = true; };
}

// The index of the item nearest to a place, or -1 if none is within reach.
function nearest(count, distance, reach) {
  let best = -1;
  for (let i = 0; i < count; i++) {
    const d = distance(i);
    if (d < reach) [best, reach] = [i, d];
  }
  return best;
}

// Drawn afresh at one size, so that a figure is the same from any screen.
function exportSvg(title, draw) {
  const svg = draw(EXPORT_WIDTH), width = EXPORT_WIDTH + 16, height = +svg.getAttribute('height') + 16;
  fill(svg, null, { width, height, viewBox: `-8 -8 ${width} ${height}` });
  svg.prepend(shape(null, 'title', {}, title), shape(null, 'rect', { x: -8, y: -8, width, height, fill: '#fff' }));
  const xml = ['<?xml version="1.0" encoding="UTF-8"?>\n', new XMLSerializer().serializeToString(svg)];
  save(title, 'svg', new Blob(xml, { type: 'image/svg+xml' }));
}

// The rule of CsvText.cs: text that starts like a formula gets an apostrophe in front, and numbers do not.
function csvCell(value) {
  if (typeof value !== 'string') return Number.isFinite(value) ? String(value) : '';
  const inert = /^ *[=+\-@\t\r\n']/.test(value) ? `'${value}` : value;
  return /[,;"\r\n\t]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function exportCsv(title, rows) {
  save(title, 'csv', new Blob(rows.map(row => `${row.map(csvCell).join(',')}\n`), { type: 'text/csv' }));
}

function save(title, extension, file) {
  const name = title.toLowerCase().replace(/[^a-z0-9]+/g, '-').replace(/^-|-$/g, '').slice(0, 60);
  const link = html(null, 'a', { href: URL.createObjectURL(file), download: `${name || 'chart'}.${extension}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// A map's or a timeline's microseconds since its first warning, as the trial's milliseconds.
const trialMs = (data, timeUs) => timeUs == null ? null : +(data.fromMs + timeUs / 1000).toFixed(6);

function start() {
  const data = JSON.parse(document.getElementById('data').textContent);
  document.querySelectorAll('figure').forEach((figure, index) => {
    const plot = figure.querySelector('.plot'), title = figure.querySelector('h3').textContent;
    let width = 0;
    const view = {
      plot,
      controls() { const bar = html(null, 'div', { class: 'controls' }); plot.after(bar); return bar; },
      redraw() { plot.replaceChildren(fill(draw(width), null, { 'aria-label': title })); },
    };
    const draw = figures[figure.className](data[index], view);
    const fit = () => { if (plot.clientWidth > 0 && plot.clientWidth !== width) { width = plot.clientWidth; view.redraw(); } };
    fit();
    new ResizeObserver(() => requestAnimationFrame(fit)).observe(plot);
    const saves = html(figure, 'div', { class: 'saves' });
    const svgButton = html(saves, 'button', { class: 'export', title: 'Save this chart as an SVG file' }, 'SVG');
    const csvButton = html(saves, 'button', { class: 'csv', title: 'Save its data as a CSV file' }, 'CSV');
    svgButton.onclick = () => exportSvg(title, draw);
    csvButton.onclick = () => exportCsv(title, tables[figure.className](data[index]));
  });
}
