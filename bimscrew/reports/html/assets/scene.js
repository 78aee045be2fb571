// The 3D view: members seen through, and their screws.

const BANDS = [
  [0.5, "#4A9BC9", "up to 0.5"],
  [0.8, "#2E7D32", "to 0.8"],
  [1, "#D98200", "to 1.0"],
  [Infinity, "#C62828", "over 1.0"],
];
const GREY = "#6B7580";
const MOST_OUTLINED = 800;
const MOST_SCREWS = 8000;

function blend(colour, other, part) {
  const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const [mine, theirs] = [channels(colour), channels(other)];
  return `rgb(${mine.map((value, i) => Math.round(value + (theirs[i] - value) * part))})`;
}

function trace(type, options) {
  return { type, x: [], y: [], z: [], hoverinfo: "skip", ...options };
}

function addPoint(to, list, at = 0) {
  to.x.push(list[at]);
  to.y.push(list[at + 1]);
  to.z.push(list[at + 2]);
}

function addLine(to, list, from, until) {
  addPoint(to, list, from);
  addPoint(to, list, until);
  addPoint(to, [null, null, null]);
}

function addMesh(to, vertices, triangles, colour) {
  const first = to.x.length;
  for (let at = 0; at < vertices.length; at += 3) {
    addPoint(to, vertices, at);
    to.vertexcolor.push(colour);
  }
  triangles.forEach((vertex, n) => to["ijk"[n % 3]].push(first + vertex));
}

function meshTrace(opacity) {
  const lighting = { ambient: 0.8, diffuse: 0.35, specular: 0, fresnel: 0, facenormalsepsilon: 0 };
  return trace("mesh3d", { i: [], j: [], k: [], vertexcolor: [], opacity, flatshading: true, lighting });
}

/** A head, a shank and a point, turned about the screw's axis. */
function screwMesh(head, tip, d) {
  const sides = 10;
  const axis = unit(minus(tip, head));
  const u = unit(cross(axis, Math.abs(axis[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
  const v = cross(axis, u);
  const rings = [
    [head, 0],
    [head, d],
    [plus(head, axis, 0.6 * d), d / 2],
    [plus(tip, axis, -1.5 * d), d / 2],
    [tip, 0],
  ];
  const vertices = [];
  const triangles = [];
  rings.forEach(([centre, radius], ring) => {
    for (let side = 0; side < sides; side++) {
      const angle = (2 * Math.PI * side) / sides;
      vertices.push(...plus(plus(centre, u, radius * Math.cos(angle)), v, radius * Math.sin(angle)));
      const [a, b] = [ring * sides + side, ring * sides + ((side + 1) % sides)];
      if (ring) triangles.push(a, b, a - sides, b, b - sides, a - sides);
    }
  });
  return [vertices, triangles];
}

class Scene {
  constructor(data, onPick) {
    Object.assign(this, { data, view: byId("view"), items: data.items, picked: null, closeUp: false });
    this.markers = new Markers();
    this.drawn = Promise.resolve();
    const everything = [
      ...data.members.filter(Boolean).map((member) => member.vertices),
      ...data.items.map((i) => i.at),
    ];
    this.whole = { frame: new Frame(everything, 100), points: everything, ahead: unit([0.55, 0.75, -0.5]) };
    this.listen(onPick);
    byId("colouring").onchange = () => this.update({});
    byId("close-up").onclick = () => this.update({ closeUp: !this.closeUp });
    byId("reset").onclick = () => this.update({ camera: null, closeUp: false });
  }

  /** Changes come quicker than a large model is drawn, so only the last of a run is. */
  update(changes) {
    const focus = () => (this.closeUp ? this.picked : null);
    const before = focus();
    if (changes.items || !("picked" in changes)) this.base = null;
    Object.assign(this, changes);
    this.closeUp &&= Boolean(this.picked);
    if (focus() !== before) this.camera = this.base = null;
    byId("close-up").disabled = !this.picked;
    byId("close-up").setAttribute("aria-pressed", this.closeUp);
    this.view.setAttribute("aria-busy", true);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => (this.drawn = this.drawn.then(() => this.draw())), 40);
  }

  async draw() {
    const size = this.view.getBoundingClientRect();
    if (!size.width) return;
    const { frame, points, ahead } = this.closeUp ? this.around(this.picked) : this.whole;
    this.frame = frame;
    this.camera ??= frame.cameraFor(points, ahead, size);
    this.base ??= this.closeUp ? [] : [...this.memberTraces(), ...this.screwTraces()];
    const [xaxis, yaxis, zaxis] = frame.ranges.map((range) => ({ range, visible: false, showspikes: false }));
    const scene = { xaxis, yaxis, zaxis, aspectmode: "manual", aspectratio: named(frame.aspect), hovermode: false };
    Object.assign(scene, { camera: structuredClone(this.camera), dragmode: "turntable" });
    const layout = {
      scene,
      showlegend: false,
      margin: { l: 0, r: 0, t: 0, b: 0 },
      width: size.width,
      height: size.height,
    };
    const isFirst = !this.view.on;
    const traces = [...this.base, ...this.pickedTraces()].filter((each) => each.x.length);
    await Plotly.react(this.view, traces, layout, { displayModeBar: false });
    for (const name of isFirst ? ["plotly_relayouting", "plotly_relayout"] : []) {
      this.view.on(name, (change) => this.follow(change["scene.camera"]));
    }
    this.follow();
    this.drawLegend();
    this.view.setAttribute("aria-busy", false);
  }

  around(item) {
    const frame = new Frame([item.at, item.screws], 260);
    const axis = item.screws.length ? unit(minus(item.screws.slice(3, 6), item.screws.slice(0, 3))) : [0, 0, -1];
    const aside = Math.abs(axis[2]) > 0.8 ? [0.9, 1.2, 0] : plus([0, 0, -0.5], unit(cross([0, 0, 1], axis)), 0.9);
    const points = frame.ranges.flatMap((range, n) =>
      range.map((end) => frame.centre.map((c, i) => (i === n ? end : c))),
    );
    return { frame, points, ahead: unit(plus(axis, aside)) };
  }

  colour(item) {
    if (byId("colouring").value === "status")
      return item.status === "unscrewed" ? GREY : `#${this.data.colours[item.status]}`;
    return item.use === null ? GREY : BANDS.find(([limit]) => item.use <= limit)[1];
  }

  material(member) {
    return `#${member.wood ? this.data.timber : this.data.notTimber}`;
  }

  /** A member takes a tint from its worst connection. */
  memberTraces() {
    const byStatus = byId("colouring").value === "status";
    const worst = new Map();
    const screwed = this.items.filter((item) => item.status !== "unscrewed");
    for (const item of screwed.sort((a, b) => (byStatus ? b.rank - a.rank : (a.use ?? -1) - (b.use ?? -1)))) {
      for (const number of item.members) worst.set(number, item);
    }
    const bodies = meshTrace(0.4);
    const edges = trace("scatter3d", { mode: "lines", line: { color: "#9B8B73", width: 1.5 } });
    this.data.members.forEach((member, number) => {
      if (!member) return;
      const item = worst.get(number);
      const strength = byStatus && item?.status === "pass" ? 0.1 : 0.35;
      const colour = item ? blend(this.material(member), this.colour(item), strength) : this.material(member);
      this.addMember(bodies, this.data.members.length <= MOST_OUTLINED && edges, member, colour);
    });
    return [bodies, edges];
  }

  addMember(bodies, edges, member, colour) {
    const shape = this.data.shapes[member.shape];
    if (bodies) addMesh(bodies, member.vertices, shape.triangles, colour);
    for (let n = 0; edges && n < shape.edges.length; n += 2) {
      addLine(edges, member.vertices, 3 * shape.edges[n], 3 * shape.edges[n + 1]);
    }
  }

  screwTraces() {
    this.allScrews = this.items.reduce((sum, item) => sum + item.screws.length / 6, 0) <= MOST_SCREWS;
    return [...groupBy(this.allScrews ? this.items : [], (item) => this.colour(item))].map(([color, items]) => {
      const screws = trace("scatter3d", { mode: "lines", line: { color, width: 3 } });
      for (const item of items) {
        for (let at = 0; at < item.screws.length; at += 6) addLine(screws, item.screws, at, at + 3);
      }
      return screws;
    });
  }

  pickedTraces() {
    const item = this.picked;
    if (!item) return [];
    const [bodies, screws] = [meshTrace(0.35), meshTrace(1)];
    const edges = trace("scatter3d", { mode: "lines", line: { color: "#1B232B", width: 3 } });
    for (const member of item.members.map((number) => this.data.members[number]).filter(Boolean)) {
      this.addMember(this.closeUp && bodies, edges, member, this.material(member));
    }
    for (let at = 0; at < item.screws.length; at += 6) {
      const [head, tip] = [item.screws.slice(at, at + 3), item.screws.slice(at + 3, at + 6)];
      addMesh(screws, ...screwMesh(head, tip, item.d), this.colour(item));
    }
    const ring = trace("scatter3d", { mode: "markers", marker: { symbol: "circle-open", size: 20, color: "#5B3FA8" } });
    if (!this.closeUp) addPoint(ring, item.at);
    return [bodies, edges, screws, ring];
  }

  drawLegend() {
    const entry = (colour, sign, words) =>
      make("span", filled(make("b", sign), { style: `color: ${colour}` }, []), ` ${words}`);
    const present = new Set(this.items.map((item) => item.status));
    const byStatus = byId("colouring").value === "status";
    const statuses = STATUS_ORDER.filter((status) => present.has(status)).map((status) =>
      entry(byStatus ? this.colour({ status }) : "inherit", this.data.signs[status], statusWords(status)),
    );
    const bands = byStatus
      ? []
      : [...BANDS, [0, GREY, "no load"]].map(([, colour, words]) => entry(colour, "▬", words));
    const notes = [
      !this.allScrews && "screws: picked connection only",
      this.data.simplified && "detailed members as boxes",
    ];
    byId("legend").replaceChildren(
      ...statuses,
      ...bands,
      ...notes.filter(Boolean).map((note) => make("span.quiet", note)),
    );
  }

  follow(camera) {
    this.camera = camera ?? this.camera;
    if (!this.camera) return;
    const size = this.view.getBoundingClientRect();
    const project = this.frame.projector(this.camera, size);
    this.markers.draw(this.closeUp ? [] : this.items, project, (item) => this.colour(item), size);
  }

  itemAt(event) {
    const { left, top } = this.view.getBoundingClientRect();
    return this.markers.itemAt(event.clientX - left, event.clientY - top);
  }

  listen(onPick) {
    const tip = byId("tip");
    let pressed = null;
    this.view.addEventListener("pointerdown", (event) => (pressed = event), true);
    this.view.addEventListener("pointerleave", () => (tip.hidden = true));
    this.view.addEventListener(
      "pointerup",
      (event) => {
        const isClick = pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < 5;
        const item = isClick && this.itemAt(event);
        if (item) onPick(item);
      },
      true,
    );
    this.view.addEventListener(
      "pointermove",
      (event) => {
        const item = !event.buttons && this.itemAt(event);
        const size = this.view.getBoundingClientRect();
        tip.hidden = !item;
        this.view.classList.toggle("pointing", Boolean(item));
        if (!item) return;
        tip.replaceChildren(badge(item.status, this.data.signs), " ", item.name);
        tip.style.left = `${Math.max(0, Math.min(event.clientX - size.left + 12, size.width - tip.offsetWidth))}px`;
        tip.style.top = `${event.clientY - size.top + 14}px`;
      },
      true,
    );
    // plotly reports no camera after a touch.
    this.view.addEventListener("touchmove", () => this.follow(this.view._fullLayout?.scene?._scene?.getCamera?.()), {
      passive: true,
    });
    new ResizeObserver(() => this.update({ picked: this.picked })).observe(byId("stage"));
  }
}
