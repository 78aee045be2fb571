// Where a point of the model appears in the 3D view. Markers and picking need it, because plotly's own
// stop at the first surface, and every screw is inside timber.

const FOCAL = 1 / Math.tan(Math.PI / 8);
const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const plus = (a, b, times = 1) => a.map((value, axis) => value + times * b[axis]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unit = (a) => a.map((value) => value / (Math.hypot(...a) || 1));
const triple = ({ x, y, z }) => [x, y, z];
const named = ([x, y, z]) => ({ x, y, z });

/** A box of the model that plotly shows, centred on its scene's origin and two scene units long. */
class Frame {
  constructor(coordinateLists, margin) {
    const low = [Infinity, Infinity, Infinity];
    const high = [-Infinity, -Infinity, -Infinity];
    for (const list of coordinateLists) {
      list.forEach((value, i) => {
        low[i % 3] = Math.min(low[i % 3], value - margin);
        high[i % 3] = Math.max(high[i % 3], value + margin);
      });
    }
    this.ranges = low.map((value, axis) => [value, high[axis]]);
    this.centre = low.map((value, axis) => (value + high[axis]) / 2);
    this.scale = 2 / Math.max(...minus(high, low));
    this.aspect = minus(high, low).map((length) => length * this.scale);
  }

  inScene(point) {
    return minus(point, this.centre).map((value) => value * this.scale);
  }

  /** The nearest camera that, looking along `ahead`, has all the given points in view. */
  cameraFor(coordinateLists, ahead, { width, height }) {
    const right = unit(cross(ahead, [0, 0, 1]));
    const up = cross(right, ahead);
    let distance = 0.5;
    for (const list of coordinateLists) {
      for (let i = 0; i < list.length; i += 3) {
        const point = this.inScene(list.slice(i, i + 3));
        const aside = Math.max((Math.abs(dot(point, right)) * height) / width, Math.abs(dot(point, up)));
        distance = Math.max(distance, 1.08 * aside * FOCAL - dot(point, ahead));
      }
    }
    return { eye: named(ahead.map((part) => -part * distance)), center: named([0, 0, 0]), up: named([0, 0, 1]) };
  }

  /** A function from a point of the model to pixels, or to null behind the camera. */
  projector(camera, { width, height }) {
    const eye = triple(camera.eye);
    const ahead = unit(minus(triple(camera.center), eye));
    const right = unit(cross(ahead, triple(camera.up)));
    const up = cross(right, ahead);
    return (point) => {
      const offset = minus(this.inScene(point), eye);
      const zoom = (FOCAL * height) / 2 / dot(offset, ahead);
      return zoom > 0 ? [width / 2 + zoom * dot(offset, right), height / 2 - zoom * dot(offset, up)] : null;
    };
  }
}
