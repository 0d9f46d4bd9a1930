// All that is known of the chosen point.

function coefficientsOf(special) {
  return valueList(special.coefficients.map(([name, ...parts]) => [name, complexText(...parts)]));
}

/** A torus is shown by one solution over so many turns, as records.cpp samples it. */
const turnsOfTorus = 10;

function exponentsOf(spectrum) {
  const texts = spectrum.map(([value]) => element("span", {}, numberText(value, 6)));
  return [element("h4", {}, "Normal exponents"), element("div", { className: "values" }, texts)];
}

class Inspector {
  profile = new ProfileView();
  spectrum = new SpectrumView();

  /** `move` goes so many rows on. */
  constructor(host, move) {
    Object.assign(this, { host, move });
    fill(host, faint("Click a point to see its values, its profile and its roots or multipliers."));
  }

  /** A cell of a sweep is shown by one of its solutions, if it has any. */
  show({ table, row }, choice = 0) {
    const solutions = table.solutionsAt?.(row) ?? [];
    const choose = (_, index) =>
      button(String(index + 1), () => this.show({ table, row }, index), { ariaPressed: String(index === choice) });
    const arrow = (text, title, change) =>
      button(text, () => this.move(change), { title, disabled: row + change < 0 || row + change >= table.rows });
    const title = table.labels.get(row) ?? `${table.name}: ${row + 1} of ${table.rows}`;
    const arrows = element("span", { className: "pushed" }, arrow("←", "The point before", -1), " ", arrow("→", "The next point", 1));
    fill(
      this.host,
      element("div", { className: "row tight" }, element("h3", {}, title), arrows),
      solutions.length > 0 && table.remarkAt(row) && element("p", { className: "alert" }, table.remarkAt(row)),
      solutions.length > 1 && element("div", { className: "row tight" }, "Solution", solutions.map(choose)),
      this.describe(solutions[choice] ?? { table, row }),
    );
  }

  describe({ table, row }) {
    const special = specialPoints.get(table.labels.get(row));
    const unstable = table.value("unstable", row);
    const turn = (2 * Math.PI) / table.value("first frequency", row);
    const isTorus = !Number.isNaN(turn);
    const period = isTorus ? turnsOfTorus * turn : table.value("period", row);
    const record = table.recordAt(row);
    const told = ["unstable", "finished", "solutions", ...(special ? ["frequency", "l1"] : [])];
    const values = [...table.columns.keys()]
      .filter((key) => !told.includes(key) && !Number.isNaN(table.value(key, row)))
      .map((key) => [quantities.get(key).text, numberText(table.value(key, row), key === "error" ? 2 : 8)]);
    const badge = unstable >= 0 && element("span", { className: unstable > 0 ? "badge bad" : "badge" }, `${unstable} unstable`);
    // With advances there is no count, and an orbit has no multipliers.
    const hasSpectrum = record && (unstable >= 0 || record.spectrum.length > 0);
    const plain = isTorus ? "torus" : record?.profile.length ? "orbit" : "steady state";
    const kind = special ? report.notations[special.type].name : plain;
    return [
      record && element("p", {}, `${kind} `, badge),
      table.remarkAt(row) && element("p", {}, table.remarkAt(row)),
      special && [element("p", {}, special.meaning), coefficientsOf(special)],
      valueList(values),
      record?.profile.length > 0 && this.profile.elements(record.profile, period, unstable),
      hasSpectrum &&
        (isTorus
          ? exponentsOf(record.spectrum)
          : this.spectrum.elements(record.spectrum, unstable, record.profile.length > 0, table.value("essential", row), period)),
    ];
  }
}
