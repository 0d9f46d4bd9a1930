// What a plot can show: lines, dots, and the markers of special points.

const [stableColour, unstableColour] = report.palette;

/** Adds the part of a segment that lies in the frame. Dashing a line far outside it would take seconds. */
function addSegment(path, [x0, y0], [x1, y1], x, y) {
  if (!Number.isFinite(x0 + y0 + x1 + y1)) return;
  let [first, last] = [0, 1];
  for (const [start, change, { from, to }] of [[x0, x1 - x0, x], [y0, y1 - y0, y]]) {
    const [a, b] = [(from - start) / change, (to - start) / change];
    if (Math.min(a, b) > first) first = Math.min(a, b);
    if (Math.max(a, b) < last) last = Math.max(a, b);
  }
  if (first > last) return;
  if (first > 0 || path.end?.[0] !== x0 || path.end?.[1] !== y0) path.moveTo(x0 + first * (x1 - x0), y0 + first * (y1 - y0));
  path.lineTo(x0 + last * (x1 - x0), y0 + last * (y1 - y0));
  path.end = last === 1 ? [x1, y1] : null;
}

/** Each of the `stretches` is a pen, with the half of a segment at which it takes over. */
function lineLayer(track, stretches) {
  const [across, up] = track;
  const draw = (context, x, y) => {
    const place = (half) => {
      const [before, after] = [half >> 1, (half + 1) >> 1];
      return [(x.pixel(across[before]) + x.pixel(across[after])) / 2, (y.pixel(up[before]) + y.pixel(up[after])) / 2];
    };
    stretches.forEach(({ half: start = 0, colour, width, dashed }, index) => {
      const end = stretches[index + 1]?.half ?? 2 * across.length - 2;
      const path = new Path2D();
      for (let half = start, from = place(start); half < end; ) {
        half = Math.min((half | 1) + 1, end);
        const to = place(half);
        addSegment(path, from, to, x, y);
        from = to;
      }
      context.setLineDash(dashed ? [6, 4] : []);
      Object.assign(context, { strokeStyle: colour, lineWidth: width }).stroke(path);
    });
  };
  return { tracks: [track], draw };
}

/** `styleOf` gives a row's colour, and whether its dot is open. */
function dotLayer(track, styleOf) {
  const [across, up] = track;
  const draw = (context, x, y) => {
    const shown = [];
    across.forEach((value, row) => x.holds(x.pixel(value)) && y.holds(y.pixel(up[row])) && shown.push(row));
    const radius = shown.length > 300 ? 0.9 : 3.2;
    context.lineWidth = 1.3;
    for (const row of shown) {
      const { colour, open } = styleOf(row);
      const [left, top] = [x.pixel(across[row]), y.pixel(up[row])];
      context.fillStyle = context.strokeStyle = colour;
      if (radius < 1) {
        context.fillRect(left - radius, top - radius, 2 * radius, 2 * radius);
        continue;
      }
      context.beginPath();
      context.arc(left, top, radius, 0, 2 * Math.PI);
      if (!open) context.fill();
      context.stroke();
    }
  };
  return { tracks: [track], draw };
}

/** The boxes of each of the `parts` have the other parameter across if the axes are `turned`. */
function regionLayer(parts, turned) {
  const draw = (context, x, y) => {
    for (const { colour, boxes } of parts) {
      context.fillStyle = colour;
      for (const [a, b, c, d] of boxes) {
        const [left, right] = (turned ? [b, d] : [a, c]).map((value) => Math.round(x.pixel(value)));
        const [bottom, top] = (turned ? [a, c] : [b, d]).map((value) => Math.round(y.pixel(value)));
        context.fillRect(left, top, right - left, bottom - top);
      }
    }
  };
  return { tracks: [], draw };
}

function nearestRow(table, [across, up]) {
  return (left, top, x, y) => {
    let [row, least] = [-1, Infinity];
    for (let i = 0; i < across.length; ++i) {
      const square = (x.pixel(across[i]) - left) ** 2 + (y.pixel(up[i]) - top) ** 2;
      if (square < least) [row, least] = [i, square];
    }
    return row >= 0 && { table, row, distance: Math.sqrt(least), place: [across[row], up[row]] };
  };
}

function dotStyles(table) {
  const unstable = table.column("unstable");
  if (!unstable) return () => ({ colour: table.colour ?? "#1c2228" });
  return (row) => ({ colour: table.colour ?? (unstable[row] > 0 ? unstableColour : stableColour) });
}

function tableLayers(table, keys) {
  // Between the peaks that a thinned run keeps, a line is true only against time.
  const isLine = table.stretches && (!table.thinned || keys.includes("time"));
  return table.tracks(...keys).map((track) => ({
    ...(isLine ? lineLayer(track, table.stretches) : dotLayer(track, dotStyles(table))),
    nearest: nearestRow(table, track),
  }));
}

function drawMarker(context, left, top, { corners, radius, fill: colour }) {
  Object.assign(context, { fillStyle: colour, strokeStyle: "black", lineWidth: 1.1 }).beginPath();
  if (corners.length === 0) context.arc(left, top, radius, 0, 2 * Math.PI);
  for (const [right, lower] of corners) context.lineTo(left + right, top + lower);
  context.closePath();
  context.fill();
  context.stroke();
}

/** Writes beside a marker, in the first corner within the frame where no other label stands. */
function drawLabel(context, left, top, text, taken, x) {
  const [width, height, gap] = [context.measureText(text).width, 13, 5];
  const corners = [top - gap - height, top + gap].flatMap((v) => [[left + gap, v], [left - gap - width, v]]);
  const isFree = ([u, v]) => taken.every(([a, b, length]) => u > a + length || a > u + width || Math.abs(v - b) >= height);
  const corner = corners.filter(([u]) => x.holds(u) && x.holds(u + width)).find(isFree);
  if (!corner) return;
  taken.push([...corner, width]);
  Object.assign(context, { textAlign: "left", textBaseline: "top", strokeStyle: "white", lineWidth: 3, fillStyle: "black" });
  context.strokeText(text, ...corner);
  context.fillText(text, ...corner);
}

/** With `namesSteps` a label begins with the name of its step. */
function markerLayer(points, keys, namesSteps) {
  const mostLabels = 150;
  const tracksOf = new Map([...new Set(points.map(({ table }) => table))].map((table) => [table, table.tracks(...keys)]));
  const markers = points.flatMap((point) =>
    tracksOf.get(point.table).map(([across, up], index) => ({ point, index, place: [across[point.row], up[point.row]] })),
  );
  const onScreen = (x, y) =>
    markers
      .map((marker) => ({ ...marker, left: x.pixel(marker.place[0]), top: y.pixel(marker.place[1]) }))
      .filter(({ left, top }) => x.holds(left) && y.holds(top));
  const draw = (context, x, y) => {
    const shown = onScreen(x, y);
    for (const { point, left, top } of shown) drawMarker(context, left, top, report.notations[point.type]);
    const taken = [];
    // A point that several steps share is labelled once.
    const keyed = shown.filter(({ index }) => index === 0).map((each) => [[each.point.letters, Math.round(each.left), Math.round(each.top)].join(), each]);
    for (const { point, left, top } of [...new Map(keyed).values()].slice(0, mostLabels)) {
      drawLabel(context, left, top, namesSteps ? `${point.label.split(".")[0]} ${point.letters}` : point.letters, taken, x);
    }
  };
  // A click on a marker means the marker, however many ordinary points lie under it.
  const nearest = (across, down, x, y) => {
    const [markerReach, found] = [7, { distance: 0 }];
    for (const { point: { table, row }, place, left, top } of onScreen(x, y)) {
      const distance = Math.hypot(left - across, top - down) - markerReach;
      if (distance < found.distance) Object.assign(found, { table, row, place, distance });
    }
    return found.table && found;
  };
  return { tracks: [], draw, nearest };
}
