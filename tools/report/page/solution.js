// The small plots of one solution: its profile, and its roots or multipliers.

/** Multipliers beyond this modulus would shrink the unit circle to a dot. */
const largestInView = 3;
const guidePen = [{ colour: "#808080", width: 1 }];
const essentialPen = [{ colour: "#808080", width: 1, dashed: true }];

class ProfileView {
  plot = new Plot();
  /** The index of a variable, or "all". It stays as the reader goes from point to point. */
  chosen = report.variables.length > 3 ? "0" : "all";

  elements(profile, period, unstable) {
    const legend = element("span");
    const draw = () => {
      const indices = this.chosen === "all" ? repeat(profile.length, (i) => i) : [Number(this.chosen)];
      const colourOf = (index) => report.palette[index % report.palette.length];
      const nameOf = (index) => typeset(quantities.get(`value:${report.variables[index]}`).text);
      const lineOf = (index) => lineLayer(sample(profile[index], period), [{ colour: colourOf(index), width: 1.8, dashed: unstable > 0 }]);
      fill(legend, indices.length > 1 && indices.map((index) => [swatch(colourOf(index)), nameOf(index)]));
      this.plot.show({
        titles: [typeset([["t", "italic", "span"]]), indices.length === 1 && nameOf(indices[0])],
        layers: indices.map(lineOf),
      });
    };
    draw();
    const choices = [["all", "all"], ...report.variables.map((name, index) => [String(index), name])];
    const choose = (value) => {
      this.chosen = value;
      draw();
    };
    return [
      element("h4", { className: "row" }, "Profile", profile.length > 1 && menu("Variable", choices, this.chosen, choose), legend),
      this.plot.element,
      profile[0].degree === 1 && faint("Thinned to its peaks and troughs. The saved results have all of it."),
    ];
  }
}

class SpectrumView {
  roots = new Plot();
  multipliers = new Plot({ equalScales: true });

  elements(spectrum, unstable, ofOrbit, essential, period) {
    const [name, plot] = ofOrbit ? ["Multipliers", this.multipliers] : ["Roots", this.roots];
    const track = [0, 1].map((part) => spectrum.map((value) => value[part]));
    // The unstable ones are listed first.
    const dots = dotLayer(track, (rank) => (rank < unstable ? { colour: unstableColour } : { colour: stableColour, open: true }));
    const far = ofOrbit ? spectrum.filter((value) => Math.hypot(...value) > largestInView) : [];
    dots.tracks = [track.map((column) => column.slice(far.length))];
    const guide = (rate, pen) => (ofOrbit ? circleLayer(Math.exp(rate * period), pen) : uprightLayer(rate, pen));
    const chains = Number.isFinite(essential) ? [guide(essential, essentialPen)] : [];
    plot.show({ titles: ["Re", "Im"], layers: [guide(0, guidePen), ...chains, dots] });
    const texts = (values) => values.map((value) => complexText(...value));
    const list = element("div", { className: "values" }, texts(spectrum).map((text) => element("span", {}, text)));
    return [
      element("h4", {}, name),
      plot.element,
      chains.length > 0 && faint("Dashed: the essential spectrum."),
      far.length > 0 && faint(`Beyond the first view: ${texts(far).join(", ")}`),
      element("details", {}, element("summary", {}, "As numbers"), list),
    ];
  }
}

function circleLayer(radius, pen) {
  return lineLayer([Math.cos, Math.sin].map((part) => repeat(721, (i) => radius * part((i * Math.PI) / 360))), pen);
}

function uprightLayer(real, pen) {
  const draw = (context, x, y) => lineLayer([[real, real], [y.low, y.high]], pen).draw(context, x, y);
  return { tracks: [[[real], [0]]], draw };
}
