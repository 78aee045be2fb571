// A marker on each connection, on a canvas over the 3D view: no timber hides one, and failures lie on top.

const MARKER_PATHS = {
  fail: "M-6.5-4l2.5-2.5 4 4 4-4 2.5 2.5-4 4 4 4-2.5 2.5-4-4-4 4-2.5-2.5 4-4z",
  incomplete: "M0-6.5l6.5 6.5-6.5 6.5-6.5-6.5z",
  unloaded: "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0M-2.8 0a2.8 2.8 0 1 1 5.6 0a2.8 2.8 0 1 1-5.6 0",
  pass: "M-4.2 0a4.2 4.2 0 1 0 8.4 0a4.2 4.2 0 1 0-8.4 0",
  unscrewed: "M-4-4h8v8h-8zM-2.4-2.4v4.8h4.8v-4.8z",
};
const PICK_PIXELS = 14;

class Markers {
  constructor() {
    this.placed = [];
    this.paths = Object.fromEntries(Object.entries(MARKER_PATHS).map(([status, path]) => [status, new Path2D(path)]));
  }

  draw(items, project, colourOf, { width, height }) {
    const canvas = Object.assign(byId("markers"), {
      width: width * devicePixelRatio,
      height: height * devicePixelRatio,
    });
    const context = Object.assign(canvas.getContext("2d"), { strokeStyle: "white", lineWidth: 2 });
    const inView = ({ pixel }) => pixel && pixel[0] >= 0 && pixel[0] <= width && pixel[1] >= 0 && pixel[1] <= height;
    this.placed = items.map((item) => ({ item, pixel: project(item.at) })).filter(inView);
    this.placed.sort((a, b) => b.item.rank - a.item.rank);
    const size = devicePixelRatio * (this.placed.length > 300 ? 0.65 : 1);
    for (const { item, pixel } of this.placed) {
      context.setTransform(size, 0, 0, size, pixel[0] * devicePixelRatio, pixel[1] * devicePixelRatio);
      context.fillStyle = colourOf(item);
      context.stroke(this.paths[item.status]);
      context.fill(this.paths[item.status]);
    }
  }

  /** The nearest marker; of several under the pointer, the worst. */
  itemAt(x, y) {
    let [nearest, least] = [null, PICK_PIXELS];
    for (const { item, pixel } of this.placed) {
      const apart = Math.hypot(pixel[0] - x, pixel[1] - y) + (item.status === "fail" ? -3 : 0);
      if (apart <= least) [nearest, least] = [item, apart];
    }
    return nearest;
  }
}
