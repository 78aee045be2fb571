// The table of connections: filtered, sorted, and with like connections in one row.

const ROWS_AT_ONCE = 200;
const collator = new Intl.Collator("en", { numeric: true });
const byUse = (a, b) => (b.use ?? -1) - (a.use ?? -1);
const byText = (field) => (a, b) => collator.compare(a[field], b[field]);
const ORDERS = {
  status: (a, b) => a.rank - b.rank || byUse(a, b) || a.group - b.group,
  use: byUse,
  name: byText("name"),
  storey: byText("storey"),
  finding: byText("finding"),
};
const FILTERS = {
  status: (item) => [item.status],
  storey: (item) => [item.storey],
  family: (item) => [item.family],
  product: (item) => item.products,
  change: (item) => [item.change],
};

const searchable = (text) => text.toLowerCase().replace(/[\s/]+/g, " ");

class Table {
  constructor(data, onFilter, onPick) {
    Object.assign(this, { data, onFilter, onPick, order: "status", reversed: false, opened: new Set(), picked: null });
    for (const name of Object.keys(FILTERS)) this.offer(name);
    byId("table").classList.toggle("no-storeys", byId("filter-storey").hidden);
    byId("filters").oninput = byId("filters").onchange = () => this.filter();
    byId("grouped").onchange = () => this.draw();
    for (const tile of byId("totals").children) {
      tile.onclick = () => {
        const choice = byId("filter-status");
        choice.value = choice.value === tile.dataset.status ? "" : tile.dataset.status;
        this.filter();
      };
    }
    for (const heading of document.querySelectorAll("th[data-sort]")) {
      heading.onclick = () => {
        this.reversed = this.order === heading.dataset.sort && !this.reversed;
        this.order = heading.dataset.sort;
        this.draw();
      };
    }
    addEventListener("beforeprint", () => byId("overview").hidden || this.draw(Infinity));
    this.filter();
  }

  offer(name) {
    const pairs = this.data.items.flatMap((item) =>
      FILTERS[name](item)
        .filter(Boolean)
        .map((value) => ({ value, item })),
    );
    const options = [...groupBy(pairs, ({ value }) => value)].map(([value, found]) => {
      const words = name === "family" ? `Like ${found[0].item.name}` : name === "status" ? statusWords(value) : value;
      return new Option(`${words} (${found.length})`, value);
    });
    const rank = (option) => (name === "status" ? STATUS_ORDER.indexOf(option.value) : 0);
    for (const option of options.sort((a, b) => rank(a) - rank(b) || collator.compare(a.text, b.text)))
      byId(`filter-${name}`).add(option);
    byId(`filter-${name}`).hidden = !options.length;
  }

  filter() {
    const words = searchable(byId("search").value).split(" ").filter(Boolean);
    const chosen = Object.keys(FILTERS)
      .map((name) => [name, byId(`filter-${name}`).value])
      .filter(([, value]) => value);
    // Leaving the search box fires a change: redrawing then would swallow the click that left it.
    const asked = JSON.stringify([words, chosen]);
    if (asked === this.asked) return;
    this.asked = asked;
    // "Rafter 3" means that rafter, not every rafter with a 3 somewhere. Failing that, the words may stand apart.
    const phrase = words.join(" ");
    const sought = this.data.items.some((item) => item.text.includes(phrase)) ? [phrase] : words;
    this.items = this.data.items.filter(
      (item) =>
        chosen.every(([name, value]) => FILTERS[name](item).includes(value)) &&
        sought.every((each) => item.text.includes(each)),
    );
    for (const tile of byId("totals").children)
      tile.setAttribute("aria-pressed", tile.dataset.status === byId("filter-status").value);
    this.draw(ROWS_AT_ONCE);
    this.onFilter(this.items);
  }

  /** Each group's worst connection stands for it, whatever the order. */
  groups() {
    const worstFirst = [...this.items].sort(ORDERS.status);
    const groups = [...groupBy(worstFirst, (item) => (byId("grouped").checked ? item.group : item.number)).values()];
    return groups.sort((a, b) => (this.reversed ? -1 : 1) * ORDERS[this.order](a[0], b[0]));
  }

  draw(limit = this.limit) {
    const groups = this.groups();
    const lines = groups.flatMap((group) => {
      const within = group.length > 1 && this.opened.has(group[0].group) ? [...group].sort(ORDERS.name) : [];
      return [{ item: group[0], group }, ...within.map((item) => ({ item }))];
    });
    const pickedAt = lines.findLastIndex(({ item }) => item === this.picked);
    this.limit = Math.max(limit, pickedAt + 1);
    const rows = document.createDocumentFragment();
    lines.slice(0, this.limit).forEach((line, n) => rows.append(this.row(line, n === pickedAt)));
    if (lines.length > this.limit) {
      const more = make("button", `Show more (${lines.length - this.limit} rows left)`);
      more.onclick = () => this.draw(this.limit + 2 * ROWS_AT_ONCE);
      rows.append(make("tr.more", filled(make("td", more), { colspan: 6 }, [])));
    }
    byId("rows").replaceChildren(rows);
    byId("shown").textContent = `${this.items.length} of ${this.data.items.length} shown`;
    byId("all-sheets").disabled = !this.items.some((item) => item.id);
    for (const heading of document.querySelectorAll("th[data-sort]")) {
      const falling = this.reversed !== (this.order === "use");
      heading.setAttribute(
        "aria-sort",
        heading.dataset.sort !== this.order ? "none" : falling ? "descending" : "ascending",
      );
    }
  }

  row({ item, group }, isPicked) {
    const several = group?.length > 1;
    const storeys = new Set((group ?? [item]).map((each) => each.storey));
    const changes = groupBy(
      (group ?? [item]).filter((each) => each.change),
      (each) => each.change,
    );
    const tags = [...changes].map(([change, all]) => make("span.tag", several ? `${all.length} ${change}` : change));
    const meter = item.use !== null && filled(make("span.meter"), { style: `--part: ${Math.min(item.use, 1)}` }, []);
    const row = make(
      `tr.${item.status}${group ? "" : ".within"}`,
      make("td", badge(item.status, this.data.signs)),
      make(
        "td",
        make("span.name", item.name),
        several && this.opener(item, group.length),
        tags,
        group && filled(make("div.note"), { title: item.screwText }, [item.screwText]),
      ),
      make("td", storeys.size > 1 ? `${storeys.size} storeys` : item.storey),
      make("td.number", item.useText, meter),
      make("td", item.finding.replace(/(\d) (mm|kN)\b/g, "$1\u00a0$2")),
      make("td.screen", item.id && link("a.open", `#sheet=${encodeURIComponent(item.id)}`, "Sheet")),
    );
    row.tabIndex = 0;
    row.classList.toggle("picked", isPicked);
    row.onclick = (event) => event.target.closest("button") || this.pickRow(item, row);
    row.onkeydown = (event) => event.key === "Enter" && event.target === row && this.pickRow(item, row);
    return row;
  }

  opener(item, count) {
    const isOpen = this.opened.has(item.group);
    const button = filled(
      make("button.count", `${isOpen ? "▾" : "▸"} ${count} alike`),
      { "aria-expanded": isOpen },
      [],
    );
    button.onclick = () => {
      this.opened[isOpen ? "delete" : "add"](item.group);
      this.draw();
    };
    return button;
  }

  pickRow(item, row) {
    this.picked = item;
    document.querySelector("tr.picked")?.classList.remove("picked");
    row.classList.add("picked");
    this.onPick(item);
  }

  reveal(item) {
    this.picked = item;
    this.opened.add(item.group);
    this.draw();
    const [row, scroller] = [document.querySelector("tr.picked"), byId("scroller")];
    if (row) scroller.scrollTop = row.offsetTop - scroller.clientHeight / 2;
  }
}
