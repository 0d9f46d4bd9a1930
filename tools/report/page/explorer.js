// The large plot, with the choice of what it shows.

/** One chart, with the axes that the reader has chosen for it. */
class View {
  logarithmic = [false, false];

  constructor(written) {
    Object.assign(this, written);
    this.tables = written.tables.map((table) => new Table(table)).filter((table) => table.rows > 0 || written.grid);
    if (this.grid) linkCells(this.tables);
    const labels = this.tables.flatMap((table) => (table.markers ?? []).map(([, label]) => label));
    this.special = [...new Set(labels)].map((label) => specialPoints.get(label));
    const known = [...new Set(this.tables.flatMap((table) => table.axisKeys()))];
    this.offered = known.filter((key) => key === this.x || key === this.y || !this.isFixedParameter(key));
    this.keys = [this.x, this.y].map((key) => (known.includes(key) ? key : this.offered.at(-1)));
  }

  isFixedParameter(key) {
    const values = new Set(this.tables.filter((table) => table.columns.has(key)).map((table) => table.columns.get(key).constant));
    return key.startsWith("parameter:") && values.size === 1 && !values.has(undefined);
  }

  /** The ranges that were written with the view suit only its first axes. */
  get isAsWritten() {
    return this.keys[0] === this.x && this.keys[1] === this.y && !this.logarithmic.includes(true);
  }

  /** Null unless the axes are those of a sweep in two parameters. */
  map() {
    const isTurned = this.keys[0] === this.y && this.keys[1] === this.x && !this.logarithmic.includes(true);
    if (!this.shade || !(this.isAsWritten || isTurned)) return null;
    const error = this.shade.includes("Lyapunov") ? this.exponent_error : 0;
    return mapLayer(this.tables, this.keys, isTurned ? [...this.grid].reverse() : this.grid, this.shade, error);
  }

  /** The regions of an exploration, if the axes are its parameters. */
  get shades() {
    return this.regions?.keys.every((key) => this.keys.includes(key)) ? this.regions.parts : [];
  }

  layers() {
    const regions = regionLayer(this.shades, this.keys[0] !== this.regions?.keys[0]);
    return [regions, ...this.tables.flatMap((table) => tableLayers(table, this.keys)), markerLayer(this.special, this.keys, this.names_steps)];
  }

  choices() {
    return this.offered.map((key) => [key, quantities.get(key).name]);
  }
}

class Explorer {
  plot = new Plot({ onPick: (point) => this.select(point) });
  controls = element("div", { className: "row" });
  legend = element("div", { className: "row" });
  notes = element("div");

  constructor(host, inspectorHost, views) {
    this.views = views;
    this.inspector = new Inspector(inspectorHost, (change) => this.move(change));
    this.tabs = views.map((view) => button(view.title, () => this.open(view)));
    const help = "Click a point, and go on with ← and →. Drag a box or turn the wheel to zoom, drag with Shift to move, and double-click to see all.";
    fill(host, element("div", { className: "row tight" }, this.tabs), this.controls, this.plot.element, this.legend, this.notes, faint(help));
    this.plot.element.onkeydown = (event) => {
      const change = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!change || event.altKey) return;
      event.preventDefault();
      this.move(change);
    };
  }

  open(view) {
    this.view = view;
    this.tabs.forEach((tab, index) => (tab.ariaPressed = String(this.views[index] === view)));
    const zoom = [button("+", () => this.plot.zoomBy(2), { title: "Zoom in" }), button("−", () => this.plot.zoomBy(0.5), { title: "Zoom out" })];
    const shade = (key) => {
      view.shade = key;
      this.draw();
    };
    fill(
      this.controls,
      ["Across", "Up"].map((name, axis) => this.axisControl(name, axis)),
      view.shade && element("span", {}, "Colour ", menu("Colour", view.choices(), view.shade, shade)),
      element("span", { className: "row tight pushed" }, zoom, button("All", () => this.plot.reset())),
    );
    const thinned = view.tables.filter((table) => table.thinned).map((table) => faint(`${table.name}: ${table.thinned}`));
    fill(this.notes, faint(view.fixed?.length > 0 && [typeset(view.fixed), ". "], view.note), thinned);
    this.draw();
  }

  axisControl(name, axis) {
    const change = (list, value) => {
      list[axis] = value;
      this.draw();
    };
    const { keys, logarithmic } = this.view;
    const box = element("input", { type: "checkbox", checked: logarithmic[axis], onchange: () => change(logarithmic, box.checked) });
    const choice = menu(name, this.view.choices(), keys[axis], (key) => change(keys, key));
    return element("span", {}, `${name} `, choice, " ", element("label", {}, box, "log"));
  }

  draw() {
    const { view } = this;
    const map = view.map();
    this.plot.show({
      titles: view.keys.map((key) => typeset(quantities.get(key).text)),
      layers: map ? [map] : view.layers(),
      ranges: map?.ranges ?? (view.isAsWritten ? view.ranges : null),
      logarithmic: view.logarithmic,
    });
    fill(this.legend, map?.legend ?? this.legendOfTables());
    this.ringSelection();
  }

  legendOfTables() {
    const entries = new Map();
    for (const table of this.view.tables) {
      if (table.legend && !entries.has(JSON.stringify(table.legend))) {
        const choose = () => this.select({ table, row: 0 });
        entries.set(JSON.stringify(table.legend), button([swatch(table.colour), typeset(table.legend)], choose, { className: "plain" }));
      } else if (!table.legend && table.columns.has("unstable")) {
        entries.set("stability", element("span", {}, swatch(stableColour, "area"), "stable ", swatch(unstableColour, "area"), "unstable"));
      }
    }
    return [...entries.values(), ...this.view.shades.map(({ name, colour }) => element("span", {}, swatch(colour, "area"), name))];
  }

  /** A special point is taken as a row of its branch where it is one, so that the arrows go along that. */
  select({ table, row }) {
    const label = table.descriptions?.[row].label;
    this.selection = { table, row };
    for (const branch of label ? this.view.tables : []) {
      for (const [place, own] of branch.labels) if (own === label) this.selection = { table: branch, row: place };
    }
    this.inspector.show(this.selection);
    this.ringSelection();
  }

  selectLabel(label) {
    const point = specialPoints.get(label);
    const view = [this.view, ...this.views].find(({ special }) => special.includes(point));
    if (view && view !== this.view) this.open(view);
    this.select(point);
  }

  move(change) {
    // A button that was pressed is about to be replaced, and the keys should go on working.
    this.plot.element.focus({ preventScroll: true });
    const { table, row } = this.selection ?? { table: this.view.tables[0], row: -change };
    if (row + change >= 0 && row + change < table.rows) this.select({ table, row: row + change });
  }

  ringSelection() {
    const { table, row } = this.selection ?? {};
    const isShown = this.view.tables.includes(table) || this.view.special.some((point) => point.table === table && point.row === row);
    this.plot.select(isShown ? table.tracks(...this.view.keys).map(([across, up]) => [across[row], up[row]]) : []);
  }
}
