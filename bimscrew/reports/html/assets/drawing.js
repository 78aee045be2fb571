// The dimensioned drawing of the screws in one member's plane. The grain runs across the page.

const DRAWING = { width: 660, height: 210, lane: 19, edge: 10 };

/** The part of the plane to show, as [low, high] for each axis: the screws and the edges that are near enough to matter. */
function windowOf(plan) {
  const timber = [...plan.outline.flat(), ...plan.dimensions.flatMap((each) => each.ends), ...plan.points];
  const range = (axis, reach) => {
    const [[first, last], [start, end]] = [extent(plan.points, axis), extent(timber, axis)];
    return [Math.max(first - reach, start - 2 * plan.d), Math.min(last + reach, end + 2 * plan.d)];
  };
  const reach = Math.max(1.6 * Math.max(...plan.margins), 22 * plan.d);
  const [bottom, top] = range(1, reach);
  const [first, last] = extent(plan.points, 0);
  const [left, right] = range(0, Math.max(reach, top - bottom - (last - first) / 2));
  // A long, thin picture still needs room beside it for a label.
  const lacking = Math.max(0, 0.2 * (right - left) - (top - bottom)) / 2;
  return [
    [left, right],
    [bottom - lacking, top + lacking],
  ];
}

function extent(points, axis) {
  return points.reduce(
    ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
    [Infinity, -Infinity],
  );
}

/** 0 along the grain, 1 across it, null if skew. */
function axisOf({ name, ends: [start, end] }) {
  const [along, across] = [Math.abs(end[0] - start[0]), Math.abs(end[1] - start[1])];
  if (along < 0.3 && across < 0.3) return /^a[24]/.test(name) ? 1 : 0;
  return across < 0.3 ? 0 : along < 0.3 ? 1 : null;
}

function dimensionLabel(dimension, signs, attributes) {
  const { name, actual, required, status } = dimension;
  const words =
    status === "pass"
      ? `≥ ${required}`
      : status === "fail"
        ? `< ${required} ${signs.fail}`
        : `(${required}) ${signs[status]}`;
  return svg("text", { "text-anchor": "middle", ...attributes }, `${name} = ${actual} ${words}`);
}

function segment(kind, from, to) {
  return svg("line", { class: kind, x1: from[0], y1: from[1], x2: to[0], y2: to[1] });
}

function arrow(kind, from, to) {
  const angle = (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI;
  const head = svg("path", { d: "M2 0l-10 -3.5v7z", transform: `translate(${to}) rotate(${angle})` });
  return svg("g", { class: kind }, segment("", from, to), head);
}

const tick = ([x, y]) => segment("tick", [x - 3, y + 3], [x + 3, y - 3]);

/** A dimension drawn in a lane beside the picture. One that runs out of the picture ends in an arrow. */
function laneDimension(dimension, axis, lane, ends, box, signs) {
  const inLane = (value) => (axis ? [lane, value] : [value, lane]);
  const within = (value) => Math.max(box[axis][0], Math.min(box[axis][1], value));
  const stops = ends.map((end) => inLane(within(end[axis])));
  const marks = ends.map((end, n) =>
    within(end[axis]) === end[axis]
      ? [segment("extension", end, stops[n]), tick(stops[n])]
      : arrow("onward", stops[1 - n], stops[n]),
  );
  const middle = (stops[0][axis] + stops[1][axis]) / 2;
  const centre = Math.max(Math.min(middle, box[axis][1] - 52), box[axis][0] + 52);
  const transform = axis ? `translate(${lane - 4} ${centre}) rotate(-90)` : `translate(${centre} ${lane - 4})`;
  return [segment("", ...stops), marks, dimensionLabel(dimension, signs, { transform })];
}

function skewDimension(dimension, ends, signs) {
  const [x, y] = [0, 1].map((axis) => (ends[0][axis] + ends[1][axis]) / 2);
  return [segment("", ...ends), ends.map(tick), dimensionLabel(dimension, signs, { x, y: y - 6 })];
}

function drawing(plan, signs) {
  const [[left, right], [bottom, top]] = windowOf(plan);
  const centroid = [0, 1].map((axis) => plan.points.reduce((sum, point) => sum + point[axis], 0) / plan.points.length);
  // Each dimension takes the next lane on the side of the picture that it is nearer to.
  const lanes = { top: 0, bottom: 0, left: 0, right: 0 };
  const placed = plan.dimensions.map((dimension) => {
    const axis = axisOf(dimension);
    const side = axis
      ? dimension.ends[0][0] < centroid[0]
        ? "left"
        : "right"
      : dimension.ends[0][1] < centroid[1]
        ? "bottom"
        : "top";
    return { dimension, axis, side, lane: axis === null ? 0 : ++lanes[side] };
  });
  const { width, height, lane, edge } = DRAWING;
  const room = width - (lanes.left + lanes.right) * lane - 4 * edge;
  const scale = Math.min(room / (right - left), height / (top - bottom), 1.6);
  const [wide, high] = [(right - left) * scale, (top - bottom) * scale];
  const x0 = (width - wide + (lanes.left - lanes.right) * lane) / 2;
  const y0 = lanes.top * lane + 2 * edge;
  const box = [
    [x0, x0 + wide],
    [y0, y0 + high],
  ];
  const pixel = ([p, q]) => [x0 + (p - left) * scale, y0 + (top - q) * scale];
  const path = (kind, rings) =>
    svg("path", { class: kind, d: rings.map((ring) => `M${ring.map(pixel).join("L")}Z`).join("") });
  const laneAt = {
    top: (n) => y0 - n * lane + 10,
    bottom: (n) => y0 + high + n * lane,
    left: (n) => x0 - n * lane + 10,
    right: (n) => x0 + wide + n * lane,
  };

  const timber = [path("timber", plan.outline), path("zone", plan.zone ?? []), path("outline", plan.outline)];
  const dimensions = placed.map(({ dimension, axis, side, lane: number }) => {
    const ends = dimension.ends.map(pixel);
    const parts =
      axis === null
        ? skewDimension(dimension, ends, signs)
        : laneDimension(dimension, axis, laneAt[side](number), ends, box, signs);
    return svg("g", { class: `dimension ${dimension.status}` }, parts);
  });
  // Labels go over every line.
  const labels = dimensions.map((group) => svg("g", { class: group.getAttribute("class") }, group.lastChild));
  const screws = plan.points
    .map(pixel)
    .map(([cx, cy]) => svg("circle", { class: "screw", cx, cy, r: Math.max(2.6, (plan.d * scale) / 2) }));
  const base = y0 + high + lanes.bottom * lane + 24;
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${base + 8}`, role: "img", "aria-label": `Screws in ${plan.member}` },
    svg("svg", { x: x0, y: y0, width: wide, height: high, viewBox: `${x0} ${y0} ${wide} ${high}` }, timber),
    dimensions,
    labels,
    forceArrow(pixel(centroid), plan.points.map(pixel), plan.force),
    screws,
    key(plan, base),
  );
}

/** On the line through the centre of the group, and clear of any screw that stands on that line. */
function forceArrow(from, screws, force) {
  const length = force && Math.hypot(...force);
  if (!length) return null;
  const at = (distance) => [from[0] + (distance * force[0]) / length, from[1] - (distance * force[1]) / length];
  const isFree = (start) =>
    [0, 8, 16, 24, 32, 44].every((step) => screws.every((screw) => Math.hypot(...minus(screw, at(start + step))) > 8));
  const start = [0, 10, 20, 30, 40, 50].find(isFree) ?? 0;
  const [x, y] = at(start + 44);
  return [
    arrow("force", at(start), at(start + 32)),
    svg("text", { class: "force", x, y: y + 4, "text-anchor": "middle" }, "F"),
  ];
}

function key(plan, y) {
  const label = (x, words) => svg("text", { x, y: y + 4 }, words);
  const zone = plan.zone?.length ? "where a screw may stand" : "no room for a screw";
  return svg(
    "g",
    { class: "key" },
    plan.grain === "along" && [arrow("grain", [30, y], [54, y]), arrow("grain", [30, y], [6, y]), label(62, "grain")],
    plan.grain === "end" && label(6, "end grain"),
    plan.zone && [svg("rect", { class: "zone", x: 170, y: y - 6, width: 24, height: 12 }), label(200, zone)],
    plan.force && [arrow("force", [356, y], [382, y]), label(390, "force of the screws on this member")],
    svg("text", { x: DRAWING.width - 2, y: y + 4, "text-anchor": "end" }, "mm"),
  );
}
