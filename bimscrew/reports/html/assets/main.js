// Tying the table, the 3D view and the sheets together. The address names the open sheet, so Back works.

const MOST_SHEETS = 100;

function completed(item, number) {
  const full = {
    id: "",
    use: null,
    useText: "",
    remedy: "",
    products: [],
    screwText: "",
    screws: [],
    change: "",
    ...item,
  };
  const text = searchable([full.name, full.id, full.storey, full.finding, full.screwText, full.guids].join(" | "));
  return { ...full, number, text, rank: STATUS_ORDER.indexOf(item.status) };
}

function showPicked(item, signs) {
  const open = item?.id && link("a.button.primary", `#sheet=${encodeURIComponent(item.id)}`, "Calculation sheet");
  const card = item
    ? make(
        "div",
        make("p", badge(item.status, signs), " ", make("b", item.name), " ", make("span.quiet", item.place)),
        make("p", item.finding),
        item.remedy && make("p", make("b", "Remedy: "), item.remedy),
      )
    : make("p.quiet", "Pick a marker or a row. Drag to turn, right-drag to move, scroll to zoom.");
  byId("picked").replaceChildren(...[card, open].filter(Boolean));
}

function hasWebGL() {
  const context = document.createElement("canvas").getContext("webgl");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return Boolean(context);
}

/** Null, with the reason shown in its place, where there can be no 3D view. */
async function sceneOf(data, onPick) {
  if (document.readyState === "loading") await new Promise((done) => addEventListener("DOMContentLoaded", done));
  // Starting WebGL can take seconds; let the table be seen first.
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const note = byId("view-note");
  if (!data.members.some(Boolean)) note.textContent = "No 3D view: there is no timber to show.";
  else if (window.Plotly && !hasWebGL()) note.textContent = "No 3D view: this browser has WebGL turned off.";
  else if (window.Plotly) return new Scene(data, onPick);
  byId("model").classList.add("flat");
  return null;
}

async function route(data, table, maker) {
  const asked = location.hash;
  const found = data.items.find((item) => item.id && asked === `#sheet=${encodeURIComponent(item.id)}`);
  const rows =
    asked === "#sheets"
      ? table
          .groups()
          .map(([worst]) => worst)
          .filter((item) => item.id)
      : [];
  const items = data.isCalculation ? data.items.filter((item) => item.id) : found ? [found] : rows;
  const sheets = await Promise.all(items.slice(0, MOST_SHEETS).map((item) => maker.sheetOf(item)));
  if (asked !== location.hash) return;
  if (items.length > MOST_SHEETS) {
    sheets.unshift(
      make(
        "p.notice",
        `These are the first ${MOST_SHEETS} of ${items.length} sheets. Filter the table for the others.`,
      ),
    );
  }
  byId("sheets").replaceChildren(...sheets);
  byId("overview").hidden = items.length > 0;
  byId("reader").hidden = !items.length;
  if (items.length) scrollTo(0, 0);
}

async function start() {
  const data = await unpack("overview");
  data.items = data.items.map(completed);
  data.signs.unscrewed = "□";
  let scene = null;
  const pick = (picked) => {
    showPicked(picked, data.signs);
    scene?.update({ picked });
  };
  byId("trouble").hidden = true;
  byId("panes").hidden = !data.items.length && !data.members.length;
  const table = new Table(data, (items) => scene?.update({ items }), pick);
  const maker = new SheetMaker(data);
  pick(null);
  byId("print").onclick = () => print();
  byId("all-sheets").onclick = () => (location.hash = "sheets");
  addEventListener("hashchange", () => route(data, table, maker));
  await route(data, table, maker);
  if (data.isCalculation) return byId("sheets").before(...document.querySelectorAll("#skipped, #warnings"));
  scene = await sceneOf(data, (item) => {
    table.reveal(item);
    pick(item);
  });
  scene?.update({ items: table.items, picked: table.picked });
}

start();
