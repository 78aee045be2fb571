// The calculation sheet of one connection.

const GREEK = {
  alpha: "α",
  beta: "β",
  gamma: "γ",
  epsilon: "ε",
  lambda: "λ",
  kappa: "κ",
  mu: "μ",
  pi: "π",
  rho: "ρ",
  sigma: "σ",
  tau: "τ",
  phi: "φ",
  psi: "ψ",
  eta: "η",
  theta: "θ",
  delta: "δ",
};
const LAYOUT_NOTE =
  "Each screw is drawn at the middle of its length in the member. The distance from an inclined screw may run from a nearer part of it.";
const SIGNS = { sqrt: "√", "*": "·", "<=": "≤", ">=": "≥", " - ": " − " };
const FORMULA_PARTS = /([A-Za-z]+)(?:_(\w+(?:,\w+)*))?|\^(-?[\d.]*\d|[A-Za-z]\w*)|\*|[<>]=| - /g;

/** Subscripts, powers and Greek letters for a formula in plain text. Never used on text from a model. */
function typeset(formula) {
  const parts = [];
  let done = 0;
  for (const match of formula.matchAll(FORMULA_PARTS)) {
    const [whole, name = whole, index, power] = match;
    parts.push(formula.slice(done, match.index));
    done = match.index + whole.length;
    if (power) parts.push(make("sup", typeset(power.replace("-", "−"))));
    else parts.push(symbol(name), index && make("sub", index.split(/[_,]/).map(symbol).join(",")));
  }
  return [...parts, formula.slice(done)];
}

function symbol(name) {
  return [GREEK, SIGNS].find((table) => Object.hasOwn(table, name))?.[name] ?? name;
}

/** Headings that end in # stand over numbers. */
function table(kind, headings, rows) {
  const cell = (tag, content, n) => make(headings[n].endsWith("#") ? `${tag}.number` : tag, content);
  const head = make(
    "thead",
    make(
      "tr",
      headings.map((heading, n) => cell("th", heading.replace("#", ""), n)),
    ),
  );
  return make(
    `table.${kind}`,
    head,
    make(
      "tbody",
      rows.map((row) =>
        make(
          "tr",
          row.map((each, n) => cell("td", each, n)),
        ),
      ),
    ),
  );
}

function working(steps) {
  const rows = steps.map(([name, formula, numbers, result, clause, note]) => {
    const value = make("span.result", formula ? "= " : "", make("b", result));
    const lines = numbers
      ? [make("div", typeset(formula)), make("div", "= ", typeset(numbers), " ", value)]
      : [typeset(formula), " ", value];
    return make(
      "tr",
      make("td.symbol", typeset(name), " ="),
      make("td.formula", lines),
      make("td.clause", clause, note && make("div.note", note)),
    );
  });
  return steps.length ? make("table.working", make("tbody", rows)) : null;
}

class SheetMaker {
  constructor(data) {
    Object.assign(this, { data, packs: new Map() });
  }

  async sheetOf(item) {
    const number = Math.floor(item.number / this.data.sheetsAPack);
    if (!this.packs.has(number)) this.packs.set(number, unpack(number));
    const { sheets, texts } = await this.packs.get(number);
    const sheet = sheets[item.number % this.data.sheetsAPack];
    const read = (value) => (Array.isArray(value) ? value.map(read) : texts[value]);
    const { kind, governing, plans, ...worded } = sheet;
    return this.laidOut(item, {
      kind,
      governing,
      plans,
      ...Object.fromEntries(Object.entries(worded).map(([k, v]) => [k, read(v)])),
    });
  }

  laidOut(item, sheet) {
    const parts = [
      ["Checks", sheet.checks.length && this.checks(sheet)],
      ["Layout", sheet.plans.length && [sheet.plans.map((plan) => this.figure(plan)), make("p.note", LAYOUT_NOTE)]],
      ["Inputs", this.inputs(sheet)],
      [
        "Assumptions",
        sheet.notes.length &&
          make(
            "ul",
            sheet.notes.map((note) => make("li", note)),
          ),
      ],
      ["Resistance of one screw", working(sheet.working)],
      ["Capacities", this.capacities(sheet)],
      ["Working of the checks", this.workings(sheet)],
    ].filter(([, content]) => content && content.length !== 0);
    const sections = parts.map(([title, content], n) => make("section", make("h2", `${n + 1}  ${title}`), content));
    // Every printed page names its connection.
    const page = `sheet-${item.number}`;
    const name = CSS.escape(`${item.name.slice(0, 90)}: ${item.status}`);
    const running = make(
      "style",
      `.${page} { page: ${page}; } @page ${page} { @bottom-left { content: "${name}"; color: #59636e; font: 8pt sans-serif; } }`,
    );
    return make(
      `article.sheet.${page}`,
      running,
      this.heading(item, sheet),
      sections,
      make("footer", byId("footer").textContent),
    );
  }

  heading(item, sheet) {
    const entry = (name, value) => value && [make("dt", name), make("dd", value)];
    const inModel = !this.data.isCalculation;
    const members = sheet.members.map(([name, guid]) => make("div", name, " ", inModel && make("code.quiet", guid)));
    const paragraphs = (lead, list) => list.map((words) => make("p", lead && make("b", lead), words));
    const verdict = [
      paragraphs("", sheet.broken),
      paragraphs("Remedy: ", sheet.remedies),
      paragraphs("To supply: ", sheet.needs),
      ["pass", "unloaded"].includes(item.status) &&
        make("p", item.status === "pass" && "Every check holds. Governing: ", item.finding),
    ];
    const like = this.data.items.filter((other) => other.group === item.group).length - 1;
    return [
      make(
        "header",
        make("h1", item.name),
        make("div", badge(item.status, this.data.signs), item.useText && make("div", `utilisation ${item.useText}`)),
      ),
      make(
        "dl",
        entry("Screws", item.screwText),
        entry("Head to point", members),
        inModel &&
          entry(
            "Place",
            [document.querySelector("#overview h1").textContent, item.storey, item.place].filter(Boolean).join(", "),
          ),
        inModel &&
          entry("Connection", [`${sheet.kind} `, make("code.quiet", item.id), like ? `; ${like} more like it` : ""]),
      ),
      make(`div.verdict.${item.status}`, verdict),
    ];
  }

  checks(sheet) {
    const rows = sheet.checks.map(([[status, title, member, actual, required, use, clause, message]]) => [
      badge(status, this.data.signs),
      [title, (status !== "pass" || !actual) && message && make("div.note", message)],
      member,
      actual,
      required,
      use,
      clause,
    ]);
    const element = table("checks", ["Status", "Check", "Member", "Actual#", "Limit#", "Utilisation#", "Clause"], rows);
    const [body] = element.tBodies;
    body.rows[sheet.governing]?.classList.add("governing");
    body.prepend(...[...body.rows].filter((row) => row.querySelector(".fail, .incomplete")));
    return [
      element,
      make("p.note", "The governing check is in bold. For a force, the limit is the design resistance."),
    ];
  }

  figure(plan) {
    const anyLoad = plan.dimensions.some((dimension) => dimension.status === "unloaded");
    const caption = make(
      "figcaption",
      make("b", plan.member),
      plan.ruleSet && ` · ${plan.ruleSet}`,
      anyLoad && " · zone for a load in any direction",
    );
    return make("figure", caption, drawing(plan, this.data.signs));
  }

  inputs(sheet) {
    const stated = [...(byId("settings")?.rows ?? [])]
      .slice(1)
      .map((row) => [...row.cells].map((cell) => cell.textContent));
    const settings = [...groupBy(stated, (row) => row[2])].map(([source, rows]) =>
      make(
        "p.note",
        make("b", `Settings (${source}): `),
        rows.map(([name, value]) => `${name}\u00a0=\u00a0${value}`).join(", "),
      ),
    );
    const facts = [...groupBy(sheet.facts, ([subject]) => subject).values()].flatMap((rows) =>
      rows.map(([subject, name, ...rest], n) => [n ? "" : make("b", subject), name, ...rest]),
    );
    const headings = ["Load case", "Duration", "Fx#", "Fy#", "Fz#", "Mx#", "My#", "Mz#", "Source"];
    const loads = [
      table("cases", headings, sheet.cases),
      make("p.note", "Design values in kN and kNm, along the project's axes."),
    ];
    return [
      ...(facts.length ? [table("facts", ["Of", "Input", "Value", "Source"], facts)] : []),
      ...(sheet.cases.length ? loads : []),
      ...settings,
    ];
  }

  capacities(sheet) {
    const rows = [
      ...sheet.resistances.map(([name, value]) => [typeset(name), value, "characteristic, weakest single screw"]),
      ...sheet.capacities.map(([name, value]) => [name, value, "design, whole group, medium-term load"]),
    ];
    return rows.length && table("capacities", ["Resistance", "Value#", "Basis"], rows);
  }

  workings(sheet) {
    return sheet.checks.flatMap(
      ([[status, title, member, actual, required, use, clause, message, loadCase], steps]) => {
        if (!steps.length) return [];
        const heading = make(
          "h3",
          title[0].toUpperCase() + title.slice(1),
          member && ` in ${member}`,
          loadCase && `, case ${loadCase}`,
        );
        const compared = actual && required && `${actual} against ${required}`;
        const outcome = [compared, use && `utilisation ${use}`, clause].filter(Boolean).join("; ");
        const conclusion = make("p.outcome", badge(status, this.data.signs), " ", outcome);
        return [make("div.check", heading, message && make("p.note", message), working(steps), conclusion)];
      },
    );
  }
}
