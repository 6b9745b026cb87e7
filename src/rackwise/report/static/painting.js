// Paints a scene's fixed shapes and its devices on a canvas. Lengths in a scene are metres.

const INK = "#1c2733";
const FILLS = { slots: "#eef2f6", rail: "#d3d9df", lift: "#fbe6c8", station: "#d3ecdf" };
const MARGIN = { side: 26, top: 26, bottom: 34 };
const [TALLEST, LARGEST_CELL] = [520, 26]; // pixels

export function roleOf(kind) {
  return kind === "picker" ? "person" : kind.endsWith("lift") ? "lift" : "vehicle";
}

// Sizes the canvas, and says where a point of the scene lies on it.
export function frame(canvas, scene, available, zoom) {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [, u, v, width, height] of scene.shapes) {
    [left, bottom] = [Math.min(left, u), Math.min(bottom, v)];
    [right, top] = [Math.max(right, u + width), Math.max(top, v + height)];
  }
  const room = available - 2 * MARGIN.side;
  const largest = LARGEST_CELL / Math.min(...scene.cell);
  const scale = zoom * Math.min(room / (right - left), TALLEST / (top - bottom), largest);
  const width = Math.max(available, Math.round(scale * (right - left)) + 2 * MARGIN.side);
  const height = Math.round(scale * (top - bottom)) + MARGIN.top + MARGIN.bottom;
  const density = Math.min(2, 8000 / Math.max(width, height));
  [canvas.width, canvas.height] = [width * density, height * density];
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  canvas.getContext("2d").scale(density, density);
  const start = (width - scale * (right - left)) / 2;
  const x = (u) => start + scale * (u - left);
  const y = (v) => MARGIN.top + scale * (top - v);
  return { x, y, scale, width, height, start, metres: right - left };
}

export function paintShapes(pen, scene, view) {
  pen.font = "12px system-ui, sans-serif";
  pen.lineWidth = 0.6;
  const order = Object.keys(FILLS);
  const shapes = scene.shapes.toSorted((a, b) => order.indexOf(a[0]) - order.indexOf(b[0]));
  for (const [kind, u, v, width, height, columns, rows] of shapes) {
    const box = [view.x(u), view.y(v + height), view.scale * width, view.scale * height];
    pen.fillStyle = FILLS[kind];
    pen.fillRect(...box);
    if (kind === "rail") continue;
    pen.strokeStyle = kind === "slots" ? "#a3afbb" : "#6b7783";
    pen.strokeRect(...box);
    rule(pen, box, columns, rows);
  }
  paintLabels(pen, scene, view);
  if (scene.view !== "sketch") paintScale(pen, view);
}

function rule(pen, [x, y, width, height], columns, rows) {
  pen.beginPath();
  for (let at = 1; at < columns && width / columns > 3; at++) {
    pen.moveTo(x + (at * width) / columns, y);
    pen.lineTo(x + (at * width) / columns, y + height);
  }
  for (let at = 1; at < rows && height / rows > 2; at++) {
    pen.moveTo(x, y + (at * height) / rows);
    pen.lineTo(x + width, y + (at * height) / rows);
  }
  pen.stroke();
}

// From above, a label stands left of its shape if there is room. Otherwise it stands over it.
function paintLabels(pen, scene, view) {
  pen.fillStyle = INK;
  for (const [, u, v, width, height, , , label] of scene.shapes) {
    if (!label) continue;
    const size = pen.measureText(label).width;
    if (scene.view === "plan" && view.x(u) > size + 4) {
      pen.fillText(label, view.x(u) - size - 4, view.y(v + height / 2) + 4);
    } else {
      const isAside = scene.view === "side" && u < 0 && view.x(u + width) > size + 2;
      const x = isAside ? view.x(u + width) - size : view.x(u + width / 2) - size / 2;
      pen.fillText(label, Math.max(2, Math.min(x, view.width - size - 2)), view.y(v + height) - 6);
    }
  }
}

function paintScale(pen, view) {
  const power = 10 ** Math.floor(Math.log10(view.metres / 4));
  const metres = power * [5, 2, 1].find((step) => step * power <= view.metres / 4);
  const [y, length] = [view.height - 12, metres * view.scale];
  pen.fillRect(view.start, y, length, 2);
  for (const x of [view.start, view.start + length - 1]) pen.fillRect(x, y - 4, 1, 6);
  pen.fillText(`${+metres.toPrecision(1)} m`, view.start + length + 6, y + 4);
}

export function paintMast(pen, view, u) {
  pen.fillStyle = "#1f5f99";
  pen.fillRect(view.x(u) - 1, MARGIN.top, 2, view.height - MARGIN.top - MARGIN.bottom);
}

// A loaded device is solid and an empty one hollow. Each role has a shape of its own.
export function paintDevice(pen, role, x, y, [width, height], isLoaded) {
  const colour = { vehicle: "#1f5f99", lift: "#b4560a", person: "#1c7c5c" }[role];
  pen.beginPath();
  if (role === "person") {
    pen.arc(x, y, Math.min(width, height) / 2, 0, 2 * Math.PI);
  } else if (role === "lift") {
    const [dx, dy] = [width / 2 + 4, height / 2 + 4];
    for (const corner of [[x - dx, y], [x, y - dy], [x + dx, y], [x, y + dy]]) pen.lineTo(...corner);
    pen.closePath();
  } else {
    pen.roundRect(x - width / 2, y - height / 2, width, height, 1.5);
  }
  pen.fillStyle = isLoaded || role === "person" ? colour : "white";
  pen.strokeStyle = colour;
  pen.lineWidth = 1.6;
  pen.fill();
  pen.stroke();
}
