"""The report as its reader meets it: written by the program, and opened in Chromium."""

import json
import math
import os
import signal
import subprocess
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, ClassVar

from browser import SHIFT, Browser, Json

PROGRAM = os.environ["TARRY_PROGRAM"]
REST = {"name": "rest", "do": "steady", "guess": {"u": 0}, "vary": {"r": [1, 2]}}
CYCLES = {
    "name": "cycles",
    "do": "periodic",
    "from": "rest.hopf",
    "vary": {"r": [1, 2]},
}
RUN = {"name": "run", "do": "simulate", "history": {"u": 0.1}, "time": [0, 60]}
SECTION = {"section": {"when": "u", "direction": 1, "record": ["u(t - tau)"]}}


def wright(*steps: Json, **keys: Any) -> Json:
    return {
        "parameters": {"r": 1.8, "tau": 1},
        "equations": {"u": "-r*u(t - tau)*(1 + u)"},
        "steps": steps,
    } | keys


def sweep(name: str, over: Json, each: Json) -> Json:
    unnamed = {key: value for key, value in each.items() if key != "name"}
    return {"name": name, "do": "sweep", "over": over, "each": unnamed}


class Report(unittest.TestCase):
    browser: ClassVar[Browser]
    scratch: ClassVar[Path]

    @classmethod
    def setUpClass(cls) -> None:
        folder = TemporaryDirectory(ignore_cleanup_errors=True)
        cls.addClassCleanup(folder.cleanup)
        cls.scratch = Path(folder.name)
        cls.browser = Browser(cls.scratch / "profile")
        cls.addClassCleanup(cls.browser.close)

    def setUp(self) -> None:
        self.folder = self.scratch / self.id()
        self.report = self.folder / "report.html"

    def tearDown(self) -> None:
        self.assertEqual(self.browser.complaints(), [])

    def start(self, spec: Json) -> "subprocess.Popen[str]":
        file = self.scratch / "spec.json"
        file.write_text(json.dumps(spec), encoding="utf-8")
        return subprocess.Popen(
            [PROGRAM, "run", file, "-o", self.folder],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )

    def show(self, spec: Json, status: int = 0, anchor: str = "") -> Json:
        """Runs the spec and opens its report. Gives the results of its steps."""
        process = self.start(spec)
        output, _ = process.communicate()
        self.assertEqual(process.returncode, status, output)
        self.browser.open(self.report, anchor)
        return dict(self.saved("results.json")["steps"])

    def saved(self, name: str) -> Any:
        return json.loads((self.folder / name).read_text(encoding="utf-8"))

    def place_of(self, x: float, y: float) -> list[float]:
        script = f"""{{
            const {{ plot }} = explorer;
            plot.element.scrollIntoView();
            const {{ left, top }} = plot.element.getBoundingClientRect();
            [left + plot.x.pixel({x}), top + plot.y.pixel({y})];
        }}"""
        return list(self.browser.value(script))

    def inspect(self, x: float, y: float) -> str:
        self.browser.click(self.place_of(x, y))
        return self.browser.text("#inspector")

    def assert_shows(self, text: str, name: str, value: float) -> None:
        self.assertIn(f"{name} = {value:.8g}".replace("-", "−"), text)

    def choose(self, menu: str, name: str) -> None:
        self.browser.value(f"""{{
            const menu = document.querySelector('select[aria-label="{menu}"]');
            menu.value = [...menu.options].find(({{ text }}) => text === {name!r}).value;
            menu.dispatchEvent(new Event("change"));
        }}""")

    def open_view(self, title: str) -> None:
        self.browser.value(
            f"explorer.tabs.find(t => t.innerText === {title!r}).click()"
        )

    def colour_at(self, x: float, y: float) -> list[int]:
        script = f"""{{
            const {{ canvas, x, y }} = explorer.plot;
            [...canvas.getContext("2d").getImageData(x.pixel({x}), y.pixel({y}), 1, 1).data];
        }}"""
        return list(self.browser.value(script))

    def drawn(self, plot: str, layer: int) -> list[list[float]]:
        script = f"explorer.inspector.{plot}.layers[{layer}].tracks[0].map(c => [...c])"
        return list(self.browser.value(script))

    def test_a_click_on_an_orbit_shows_its_profile_and_multipliers(self) -> None:
        steps = self.show(wright(REST, CYCLES))
        orbit = steps["cycles"]["branches"][0]["points"][-4]
        for end in ("max", "min"):
            text = self.inspect(orbit["parameters"]["r"], orbit[end]["u"])
            self.assert_shows(text, "period", orbit["period"])
        times, values = self.drawn("profile.plot", 0)
        self.assertAlmostEqual(times[-1], orbit["period"])
        self.assertAlmostEqual(max(values), orbit["max"]["u"], delta=1e-4)
        self.assertAlmostEqual(min(values), orbit["min"]["u"], delta=1e-4)
        # Over a period of this equation u has the mean 0, which a warped profile would miss.
        parts = zip(times, times[1:], values, values[1:])
        self.assertLess(abs(sum((b - a) * (u + v) for a, b, u, v in parts)), 1e-3)
        multipliers = zip(*self.drawn("spectrum.multipliers", 1))
        for shown, saved in zip(multipliers, orbit["multipliers"], strict=True):
            self.assertLess(math.dist(shown, saved), 1e-7)

    def test_a_click_on_a_steady_state_shows_its_roots(self) -> None:
        points = self.show(wright(REST))["rest"]["branches"][0]["points"]
        self.assertIn("2 unstable", self.inspect(points[-3]["parameters"]["r"], 0))
        roots = zip(*self.drawn("spectrum.roots", 1))
        for shown, saved in zip(roots, points[-3]["roots"], strict=True):
            self.assertLess(math.dist(shown, saved), 1e-5)
        self.browser.press("ArrowRight")
        text = self.browser.text("#inspector")
        self.assert_shows(text, "r", points[-2]["parameters"]["r"])
        self.assertRegex(self.inspect(math.pi / 2, 0), "(?s)rest.hopf.1.*Supercritical")

    def test_the_line_breaks_into_dashes_where_stability_is_lost(self) -> None:
        self.show(wright(REST))

        def gaps_from(start: float) -> int:
            inks = [self.colour_at(start + i / 500, 0) for i in range(20)]
            return sum(alpha == 0 or red > 150 for red, _, _, alpha in inks)

        self.assertEqual(gaps_from(1.51), 0)
        self.assertGreater(gaps_from(1.61), 2)

    def test_the_reader_zooms_moves_and_chooses_axes(self) -> None:
        orbit = self.show(wright(REST, CYCLES))["cycles"]["branches"][0]["points"][-4]
        whole = self.browser.value("explorer.plot.ranges")

        def assert_ranges(*ends: float) -> None:
            across, up = self.browser.value("explorer.plot.ranges")
            for shown, end in zip(across + up, ends, strict=True):
                self.assertAlmostEqual(shown, end, delta=0.01)

        self.browser.drag(self.place_of(1.5, 1), self.place_of(1.7, -0.5))
        assert_ranges(1.5, 1.7, -0.5, 1)
        self.browser.drag(self.place_of(1.65, 0), self.place_of(1.55, 0), SHIFT)
        assert_ranges(1.6, 1.8, -0.5, 1)
        self.browser.value(
            "explorer.controls.querySelector('button:last-child').click()"
        )
        assert_ranges(*whole[0], *whole[1])

        self.choose("Across", "period")
        self.choose("Up", "l2 u")
        self.browser.value("document.querySelectorAll('[type=checkbox]')[1].click()")
        text = self.inspect(orbit["period"], orbit["l2"]["u"])
        self.assert_shows(text, "r", orbit["parameters"]["r"])

    def test_a_curve_shows_its_normal_form_in_words(self) -> None:
        bundled = subprocess.check_output([PROGRAM, "examples", "hopf_hopf"])
        spec = json.loads(bundled)
        spec["steps"].pop()
        steps = self.show(spec, anchor="#hopfs.hopf_hopf.1")
        form = steps["hopfs"]["special"][0]["normal_form"]
        self.assertIn(form["case"], self.browser.text("#inspector"))
        self.assertIn(f"θ = {form['theta']:.6g}", self.browser.text("#steps"))
        self.assertIn("−γ·u − κ1·u(t − a1 − c1·u)", self.browser.text("#model"))
        widths = self.browser.value("[...document.images].map(i => i.naturalWidth)")
        self.assertEqual([width > 300 for width in widths], [True, True])

    def test_every_kind_of_step_can_be_drawn_and_clicked_on_all_axes(self) -> None:
        single = {"name": "one", "do": "steady", "guess": {"u": 0}}
        saddle = single | {"name": "saddle", "guess": {"u": -1}}
        self.show(
            wright(
                REST | {"name": "all", "do": "explore"},
                single,
                saddle,
                RUN | SECTION,
                RUN | {"name": "few", "at": [1, 2]},
                {"name": "orbit", "do": "periodic", "from": "run"},
                {"name": "out", "do": "manifold", "from": "saddle", "duration": 7},
                sweep("runs", {"r": [1.7, 2, 3]}, RUN | SECTION),
                sweep(
                    "map", {"r": [1, 2, 2], "tau": [1, 1.1, 2]}, RUN | {"lyapunov": 1}
                ),
                sweep("hopfs", {"tau": [0.5, 1.2, 3]}, REST),
            )
        )
        self.assertEqual(
            self.browser.value("explorer.tabs.map(tab => tab.innerText)"),
            ["all in r", "one: steady states", "saddle: steady states", "orbit: orbits"]
            + ["run: simulation", "run: section", "few: simulation"]
            + ["out: unstable manifold", "runs: sweep", "map: sweep", "hopfs: sweep"],
        )
        troubles = self.browser.value("""views.flatMap((view) => {
            explorer.open(view);
            const { plot } = explorer;
            const [[across, up]] = plot.layers.flatMap(({ tracks }) => tracks);
            const found = plot.nearest(plot.x.pixel(across[0]), plot.y.pixel(up[0]));
            const texts = view.tables.map((table) => {
                explorer.select({ table, row: 0 });
                return part("workbench").innerText;
            });
            for (const key of view.offered) {
                view.keys[1] = key;
                explorer.draw();
            }
            return found && !/undefined|NaN|object/.test(texts) ? [] : [view.title];
        })""")
        self.assertEqual(troubles, [])

    def test_a_cell_of_a_sweep_is_where_its_parameters_say(self) -> None:
        each = {"do": "steady", "guess": {"u": 0}}
        self.show(wright(sweep("chart", {"r": [1, 2, 3], "tau": [-0.5, 1, 4]}, each)))
        stable, unstable = self.colour_at(1.5, 1), self.colour_at(2, 1)
        self.assertTrue(stable[2] > stable[0] and unstable[0] > unstable[2])
        self.assertRegex(self.inspect(2.2, 0.8), "(?s)2 unstable.*r = 2\\s+τ = 1\\s")
        self.assertIn("Failed", self.inspect(1, -0.5))

    def test_a_failed_run_is_shown_as_far_as_it_came(self) -> None:
        later = {"name": "later", "do": "periodic", "from": "run"}
        spec = wright(RUN, later, equations={"u": "u^2"})
        steps = self.show(spec, status=1)
        for name in ("run", "later"):
            message = f"{name} failed: {steps[name]['message']}"
            self.assertIn(message, self.browser.text("#alerts"))
        self.assertAlmostEqual(
            self.browser.value("views[0].tables[0].column('time').at(-1)"), 10, 3
        )

    def test_a_report_with_nothing_to_draw_says_why(self) -> None:
        self.show(wright(REST, equations={"u": "r + u^2"}), status=1)
        self.assertIn("rest failed", self.browser.text("#alerts"))
        self.assertTrue(self.browser.value("part('workbench').hidden"))

    def test_an_interrupted_run_has_a_report(self) -> None:
        endless = RUN | {"time": [0, 1e12], "at": [1]}
        with self.start(wright(REST, endless, CYCLES)) as process:
            assert process.stdout is not None
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            process.communicate()
        self.assertEqual(process.returncode, 130)
        self.browser.open(self.report)
        self.assertIn("run was interrupted", self.browser.text("#alerts"))
        self.assertIn("rest.hopf.1", self.browser.text("#inspector"))

    def test_text_of_the_spec_is_never_taken_for_markup(self) -> None:
        text = '</script><!--<script><b id="in">"the contents" &amp; \\ \u2028é</title>'
        plots = [{"title": text}]
        step = REST | {
            "name": "constructor",
            "guess": {"__proto__": 0},
            "vary": {"period": [1, 2]},
        }
        spec = wright(step, title=text, description=text, source=text, plots=plots)
        model = {
            "parameters": {"period": 1},
            "equations": {"__proto__": "if(period<9, -period*__proto__(t - 1), 0)"},
        }
        self.show(spec | model)
        self.assertEqual(self.browser.value("part('heading').textContent"), 3 * text)
        self.assertIsNone(self.browser.value("part('in')"))
        self.assertIn("period<9", self.browser.text("#model"))
        self.assertIn("constructor.hopf.1", self.inspect(math.pi / 2, 0))

    def test_ten_thousand_points_are_all_there(self) -> None:
        fine = REST | {"max_step": 1e-4, "max_points": 20_000, "roots": 2}
        points = self.show(wright(fine, plots=[]))["rest"]["branches"][0]["points"]
        self.assertGreater(len(points), 10_000)
        self.assertLess(self.report.stat().st_size, 120 * len(points))
        value = points[3000]["parameters"]["r"]
        self.browser.drag(
            self.place_of(value - 0.01, 0.5), self.place_of(value + 0.01, -0.5)
        )
        self.assertIn(f"3001 of {len(points)}", self.inspect(value, 0))

    def test_a_long_run_is_thinned_and_keeps_its_spike(self) -> None:
        jumps = [{"at": 100, "set": {"u": 7}}, {"at": 100.001, "set": {"u": 0}}]
        self.show(
            wright(RUN | {"time": [0, 5000], "step": 0.05, "jumps": jumps}, plots=[])
        )
        self.assertIn("the peaks and troughs", self.browser.text("#explorer"))
        self.assertLess(self.report.stat().st_size, 1_000_000)
        highest = self.browser.value(
            "Math.max(...views[0].tables[0].column('value:u'))"
        )
        self.assertAlmostEqual(highest, 7, delta=0.02)

    def test_plot_writes_the_same_report_but_spares_a_strangers(self) -> None:
        self.show(wright(REST, CYCLES, RUN | SECTION))
        first = self.report.read_bytes()
        self.report.unlink()
        plot = [PROGRAM, "plot", str(self.folder)]
        subprocess.check_output(plot)
        self.assertTrue(self.report.read_bytes() == first)

        (self.folder / "tarry-files.txt").unlink()
        self.report.write_text("mine")
        output = subprocess.check_output(plot, stderr=subprocess.STDOUT, text=True)
        self.assertIn("report.html was left as it is", output)
        self.assertEqual(self.report.read_text(), "mine")


if __name__ == "__main__":
    unittest.main()
