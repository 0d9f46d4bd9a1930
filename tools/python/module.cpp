// The extension tarry._native, which tarry/_native.pyi describes. Results cross as the texts that a folder
// would hold, so a new key or column needs no line here.
#include "cluster.hpp"
#include "drawings.hpp"
#include <tarry/continuation/linearisation.hpp>
#include <tarry/continuation/torus_values.hpp>
#include <tarry/problems/bundled.hpp>
#include <tarry/problems/converting/convert.hpp>
#include <tarry/problems/listing.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/running/replay.hpp>
#include <tarry/problems/source_digest.hpp>
#include <tarry/problems/storage/format.hpp>
#include <tarry/problems/storage/tables.hpp>
#include <tarry/problems/text.hpp>
#include <tarry/tools/figures/orbit_values.hpp>
#include <tarry/tools/job/find_spec.hpp>
#include <tarry/tools/job/job.hpp>
#include <tarry/tools/job/summary/summary.hpp>

#include <pybind11/complex.h>
#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <atomic>
#include <cmath>

// Python holds it as an object, and does not convert it as it would another variant.
PYBIND11_MAKE_OPAQUE(tarry::drawing::Drawing)

namespace tarry::python {
namespace {

namespace py = pybind11;

using Unlocked = py::call_guard<py::gil_scoped_release>;
using Words = std::vector<std::string>;
using Changes = std::vector<std::pair<std::string, double>>;
using Record = std::vector<std::pair<std::string, std::string>>;
using Numbers = py::array_t<double, py::array::c_style | py::array::forcecast>;
/// From an errand and a test of whether it is still wanted to its answer, or None.
using Courier = std::function<std::optional<std::string>(py::bytes, std::function<bool()>)>;

/// Set by one thread to stop what another computes.
struct Stop {
    std::atomic<bool> is_set = false;
};

/// A step or a cell, which keeps its results alive.
struct StepView {
    std::shared_ptr<const Results> results;
    const StepResult* step = nullptr;
};

std::vector<StepView> views_of(const std::vector<StepResult>& steps,
                               const std::shared_ptr<const Results>& results) {
    std::vector<StepView> views;
    for (const StepResult& step : steps) views.push_back({results, &step});
    return views;
}

std::vector<NamedValue> named_values(const Changes& changes) {
    std::vector<NamedValue> values;
    for (const auto& [name, value] : changes) {
        if (!std::isfinite(value))
            throw std::invalid_argument("the value of " + name + " is not a finite number.");
        values.push_back({name, value});
    }
    return values;
}

job::Warn noting_in(Words& warnings) {
    return [&warnings](const std::string& warning) { warnings.push_back(printable(warning)); };
}

Couriers::Send sending_bytes(const Courier& courier) {
    if (!courier) return {};
    return [&](const std::string& errand, const std::function<bool()>& is_wanted) {
        const py::gil_scoped_acquire locked;
        return courier(errand, is_wanted);
    };
}

py::bytes answer_to(const Spec& spec, const std::string& errand) {
    const std::string answer = [&] {
        const py::gil_scoped_release unlocked;
        return run_errand(spec.model, errand);
    }();
    return answer;
}

/// The results, the warnings that belong to no step, and why saving failed if it did.
std::tuple<Results, Words, std::string> run_job(const Spec& spec, const job::JobOptions& options,
                                                const Results* known, const CellsElsewhere& cells,
                                                const Courier& courier, const Stop& stop) {
    Words warnings;
    std::ranges::for_each(spec.warnings, noting_in(warnings));
    job::Job job(spec, options, noting_in(warnings));
    Results results = job.run({.interrupted = [&] { return stop.is_set.load(); }}, known,
                              workers_on_cluster(spec, cells, sending_bytes(courier)));
    std::string failure;
    try {
        job.finish(results);
    } catch (const std::exception& error) {
        failure = printable(error.what());
    }
    return {std::move(results), warnings, failure};
}

Words save(const Results& results, const std::string& path) {
    Words warnings;
    OutputFolder folder(path);
    try {
        if (folder.has_results()) load_results(path);
    } catch (const FormatError&) {
        throw;
    } catch (const FolderError& damage) {
        warnings.push_back(sentence(damage.what()) + " The saved results are replaced.");
    }
    job::save_and_publish(results, folder, path, noting_in(warnings));
    return warnings;
}

Record record_of(const Results& results) {
    const py::gil_scoped_release unlocked;
    Record record;
    for (File& file : storage::record_of(results)) record.emplace_back(file.name, std::move(file.contents));
    return record;
}

Results results_in(const Record& record) {
    const py::gil_scoped_release unlocked;
    std::vector<File> files;
    for (const auto& [name, contents] : record) files.push_back({name, contents});
    return storage::results_in(files);
}

/// The first figure that has something to show, and the name `name` unless that is empty.
std::optional<drawing::Drawing> first_drawing(const Results& results, const std::string& name) {
    if (!results.spec.model.outputs().empty())
        return first_drawing(with_outputs_listed(results, Listing::curves), name);
    for (const PlotRequest& request : drawing::requests_for(results)) {
        if (!name.empty() && request.name != name) continue;
        if (auto content = drawing::drawing_for(results, request)) return content;
    }
    return std::nullopt;
}

Words figure_names(const Results& results) {
    if (!results.spec.model.outputs().empty())
        return figure_names(with_outputs_listed(results, Listing::curves));
    auto requests = drawing::requests_for(results);
    std::erase_if(requests,
                  [&](const PlotRequest& request) { return !drawing::drawing_for(results, request); });
    return names_of(requests);
}

drawing::Drawing drawing_named(const Results& results, const std::string& name) {
    if (auto content = first_drawing(results, name)) return std::move(*content);
    const Words names = figure_names(results);
    if (names.empty()) throw std::invalid_argument("these results have no figures.");
    throw std::invalid_argument("there is no figure named \"" + name + "\"." + suggestion(name, names));
}

/// What the first of the spec's "plots" asks of these results.
drawing::Drawing drawing_asked_by(const Results& results, const Spec& spec) {
    if (!results.spec.model.outputs().empty())
        return drawing_asked_by(with_outputs_listed(results, Listing::curves), spec);
    const PlotRequest& request = spec.plots.value().at(0);
    if (auto content = drawing::drawing_for(results, request)) return std::move(*content);
    throw std::invalid_argument(drawing::lack_of(request));
}

std::string report_of(const StepView& view) {
    std::string text;
    for (const std::string& line : job::report_on(*view.step, view.results->spec.model))
        text += printable(line) + '\n';
    return text;
}

Words tables_of(const StepView& view) {
    return names_of(storage::table_files(*view.step, view.results->spec), &File::contents);
}

std::span<const double> span_of(const Numbers& numbers) {
    return {numbers.data(), static_cast<std::size_t>(numbers.size())};
}

Numbers orbit_at(const StepView& view, std::size_t index, const Numbers& times) {
    const Orbit& orbit = std::get<Orbit>(storage::profiled_points(*view.step).at(index)->solution);
    Numbers values(orbit.profile.components() * times.size());
    double* next = values.mutable_data();
    for (int variable = 0; variable < orbit.profile.components(); ++variable) {
        for (const double time : span_of(times))
            *next++ = drawing::value_at_phase(orbit, {.index = variable}, time / orbit.period);
    }
    return values;
}

/// The first half of the `angles` are first ones.
Numbers torus_at(const StepView& view, std::size_t index, const Numbers& angles) {
    const auto& torus = std::get<Torus>(storage::profiled_points(*view.step).at(index)->solution);
    const TorusValues reader(torus);
    const py::ssize_t count = angles.size() / 2;
    Numbers values(std::ssize(torus.coefficients) * count);
    double* next = values.mutable_data();
    for (int variable = 0; variable < std::ssize(torus.coefficients); ++variable) {
        for (py::ssize_t k = 0; k < count; ++k)
            *next++ = reader.at_angles(variable, angles.data()[k], angles.data()[count + k]);
    }
    return values;
}

Numbers simulation_at(const StepView& view, const Numbers& times, const Stop& stop) {
    const auto values = [&, asked = span_of(times)] {
        const py::gil_scoped_release unlocked;
        return running::solution_at(*view.results, *view.step, asked, [&] { return stop.is_set.load(); });
    }();
    return Numbers(std::ssize(values), values.data());
}

/// A step's results, its place among them, and that of a cell within it or else -1. Pickle keeps the results
/// once, however many steps and cells share them.
using StepState = std::tuple<std::shared_ptr<Results>, std::size_t, std::ptrdiff_t>;

StepState state_of(const StepView& view) {
    const auto results = std::const_pointer_cast<Results>(view.results);
    for (std::size_t k = 0; k < results->steps.size(); ++k) {
        const std::vector<StepResult>& cells = results->steps[k].runs;
        if (view.step == &results->steps[k]) return {results, k, -1};
        if (!std::less()(view.step, cells.data()) && std::less()(view.step, cells.data() + cells.size()))
            return {results, k, view.step - cells.data()};
    }
    throw std::logic_error("a step is not among its results");
}

StepView view_in(const StepState& state) {
    const auto& [results, index, cell] = state;
    const StepResult& step = results->steps.at(index);
    return {results, cell < 0 ? &step : &step.runs.at(cell)};
}

Point point_of(const StepResult& step, const std::function<bool(const Point&)>& is_sought) {
    for (const Branch& branch : step.branches) {
        for (const auto* points : {&branch.points, &branch.special}) {
            if (const auto found = std::ranges::find_if(*points, is_sought); found != points->end())
                return *found;
        }
    }
    for (const LabelledPoint& each : step.special) {
        if (is_sought(each.point)) return each.point;
    }
    if (step.manifold && is_sought(step.manifold->saddle)) return step.manifold->saddle;
    throw std::invalid_argument("this point is not one of its step's.");
}

Point steady_state_in(const StepView& view, const Changes& parameters, const std::vector<double>& state) {
    return point_of(*view.step, [&](const Point& point) {
        const auto is_its_own = [&](const auto& each) {
            return point.model.parameter(each.first) == each.second;
        };
        return point.steady() != nullptr && point.steady()->state == state &&
               std::ranges::all_of(parameters, is_its_own);
    });
}

Point orbit_in(const StepView& view, std::size_t profile) {
    return *storage::profiled_points(*view.step).at(profile);
}

/// One variable after another.
std::vector<std::complex<double>> mode_at(const Point& point, std::size_t index,
                                          const std::vector<double>& times) {
    const FloquetMode mode = floquet_mode(point, index);
    std::vector<std::complex<double>> values;
    for (int variable = 0; variable < std::ssize(point.model.variables()); ++variable) {
        for (const double time : times) values.push_back(mode.value(variable, time));
    }
    return values;
}

void raise_as(const char* name, const std::string& message) {
    py::set_error(py::module_::import("tarry._errors").attr(name), message.c_str());
}

/// Paths and names can hold any bytes, and Python takes only UTF-8.
void translate(std::exception_ptr thrown) {
    try {
        std::rethrow_exception(std::move(thrown));
    } catch (const SpecError& error) {
        raise_as("SpecError", error.what());
    } catch (const FolderError& error) {
        raise_as("FolderError", printable(error.what()));
    } catch (const std::invalid_argument& error) {
        py::set_error(PyExc_ValueError, printable(error.what()).c_str());
    }
}

void define_specs(py::module_& module) {
    py::class_<Spec>(module, "Spec")
        .def_readonly("json", &Spec::json)
        .def("run_errand", &answer_to)
        .def("constant", [](const Spec& spec, const std::string& text) { return spec.model.constant(text); });
    module.def("is_sbml", [](const std::string& file) { return format_of(file) == ModelFormat::sbml; });
    module.def(
        "convert",
        [](const std::string& file) {
            const auto [json, warnings] = convert_file(file);
            return std::pair(json, warnings);
        },
        Unlocked());
    module.def("printable", &printable);
    module.def(
        "parse_spec",
        [](const std::string& text, const Changes& changes) {
            return parse_spec(text, "spec", named_values(changes));
        },
        Unlocked());
    module.def(
        "find_spec",
        [](const std::string& name, const Changes& changes) {
            const auto values = named_values(changes);
            try {
                return job::find_spec(name, values);
            } catch (const SpecError&) {
                throw;
            } catch (const std::invalid_argument& error) {
                throw SpecError(printable(error.what()));
            }
        },
        Unlocked());
    module.def("bundled", [] {
        Record specs;
        for (const auto& [name, text] : bundled_problems())
            specs.emplace_back(name, parse_spec(text, name).json);
        return specs;
    });
    module.def("keyword_of", &keyword_of);
    module.def("suggestion", &suggestion);
}

void define_steps(py::module_& module) {
    py::class_<Point>(module, "Point")
        .def("characteristic_matrix", &characteristic_matrix, Unlocked())
        .def("eigenvectors", &eigenvectors, Unlocked())
        .def("floquet_mode", &mode_at, Unlocked());
    py::class_<StepView>(module, "Step")
        .def("outline",
             [](const StepView& view) {
                 const StepResult& step = *view.step;
                 return py::make_tuple(step.name,
                                       storage::status_names.at(static_cast<std::size_t>(step.status)),
                                       step.message, step.warnings, step.inputs);
             })
        .def("variables", [](const StepView& view) { return view.results->spec.model.variables(); })
        .def(
            "text", [](const StepView& view) { return storage::step_text(*view.step); }, Unlocked())
        .def("cells", [](const StepView& view) { return views_of(view.step->runs, view.results); })
        .def("report", &report_of, Unlocked())
        .def("tables", &tables_of, Unlocked())
        .def("orbit_at", &orbit_at)
        .def("torus_at", &torus_at)
        .def("simulation_at", &simulation_at)
        .def("steady_state", &steady_state_in)
        .def("orbit", &orbit_in)
        .def(py::pickle(&state_of, &view_in));
}

void define_results(py::module_& module) {
    py::class_<drawing::Drawing>(module, "Drawing")
        .def("is_sheet",
             [](const drawing::Drawing& content) { return std::holds_alternative<drawing::Sheet>(content); })
        .def("contents", [](const drawing::Drawing& content, double width, double height) {
            return contents_of(content, {width, height});
        });
    py::class_<Results, std::shared_ptr<Results>>(module, "Results")
        .def("spec", [](const Results& results) { return results.spec.json; })
        .def("title", [](const Results& results) { return printable(results.spec.title); })
        .def("steps",
             [](const std::shared_ptr<Results>& results) { return views_of(results->steps, results); })
        .def("save", &save, Unlocked())
        .def("compute_cells", &compute_cells, Unlocked())
        .def("figure_names", &figure_names, Unlocked())
        .def("drawing_named", &drawing_named, Unlocked())
        .def("drawing_asked_by", &drawing_asked_by, Unlocked())
        .def(
            "first_svg",
            [](const Results& results) {
                const auto content = first_drawing(results, "");
                return content ? drawing::render(*content) : "";
            },
            Unlocked())
        .def(py::pickle(&record_of, &results_in));
    module.def(
        "load", [](const std::string& folder) { return load_results(folder); }, Unlocked());
}

void define_runs(py::module_& module) {
    using Word = std::optional<std::string>;
    py::class_<Stop>(module, "Stop")
        .def(py::init())
        .def("set", [](Stop& stop) { stop.is_set = true; })
        .def("is_set", [](const Stop& stop) { return stop.is_set.load(); });
    py::class_<job::JobOptions>(module, "Options").def(py::init<Word, Word, bool, std::optional<int>>());
    module.def("run", &run_job, Unlocked());
}

}  // namespace
}  // namespace tarry::python

PYBIND11_MODULE(_native, module) {
    using namespace tarry::python;
    module.attr("version") = TARRY_VERSION;
    module.attr("source_digest") = tarry::source_digest();
    pybind11::register_local_exception_translator(translate);
    define_specs(module);
    define_steps(module);
    define_results(module);
    define_runs(module);
}
