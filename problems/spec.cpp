#include <tarry/problems/reading/document.hpp>
#include <tarry/problems/reading/encoding.hpp>
#include <tarry/problems/reading/fitness.hpp>
#include <tarry/problems/reading/model.hpp>
#include <tarry/problems/reading/plots.hpp>
#include <tarry/problems/reading/steps.hpp>
#include <tarry/problems/spec.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <cerrno>
#include <fstream>
#include <map>
#include <system_error>

namespace tarry {
namespace {

using namespace reading;

constexpr std::size_t megabyte = 1'000'000;
constexpr std::size_t max_spec_size = 4 * megabyte;

[[noreturn]] void refuse_file(const std::string& file_name, std::string_view cause) {
    throw SpecError(printable(fmt::format("{}: {}", file_name, cause)));
}

Words spec_keys() {
    Words keys = model_keys();
    keys.insert(keys.end(), {"steps", "plots", "title", "description", "source", "$schema"});
    return keys;
}

std::vector<Step> fingerprinted(const Drafts& drafts, const reading::Node& root, const Model& parsed) {
    // Whether a kernel becomes a chain depends on what any step varies.
    const std::size_t memories = parsed.variables().size() - parsed.written_variables();
    std::string model = memories > 0 ? std::to_string(memories) : "";
    for (const std::string& key : model_keys()) {
        if (const auto* section = member(root, key)) model += key + to_json(*section);
    }
    const std::uint64_t of_model = digest_of(model);
    std::map<std::string, std::uint64_t> of_step;
    std::vector<Step> steps;
    for (const Draft& draft : drafts) {
        Step& step = steps.emplace_back(draft.step);
        const std::uint64_t inherited = step.from ? of_step.at(step.from->step) : of_model;
        step.fingerprint = digest_of(fmt::format("{} {}", inherited, to_json(*draft.node)));
        of_step[step.name] = step.fingerprint;
    }
    return steps;
}

Spec read_tree(const reading::Node& root, Mistakes& mistakes) {
    const Reader reader(mistakes, read_model(root, mistakes));
    const auto& model = reader.scope().model;
    reader.allow_keys(root, "the spec", spec_keys());
    const auto title = reader.text(member(root, "title"));
    const auto description = reader.text(member(root, "description"));
    const auto source = reader.text(member(root, "source"));
    // This one is for editors.
    static_cast<void>(reader.text(member(root, "$schema")));
    const Drafts drafts = read_steps(reader, root);
    const auto plots = read_plots(reader, root, drafts);
    if (model) check_fitness(*model, drafts, root, mistakes);
    if (!model || mistakes.count() > 0) mistakes.raise();
    return {.title = title.value_or(""),
            .description = description.value_or(""),
            .source = source.value_or(""),
            .model = *model,
            .steps = fingerprinted(drafts, root, *model),
            .plots = plots,
            .json = to_json(root)};
}

}  // namespace

std::string text_of(const Reference& reference) {
    std::string text = reference.step;
    if (reference.type) text += fmt::format(".{}", name_of(*reference.type));
    if (reference.number) text += fmt::format(".{}", *reference.number);
    return text;
}

std::string_view action_of(const Step& step) {
    return std::visit([]<class Kind>(const Kind&) { return Kind::name; }, step.task);
}

std::optional<BranchKind> kind_of(const Step& step) {
    return std::visit([]<class Kind>(const Kind&) { return std::optional<BranchKind>(Kind::gives); },
                      step.task);
}

const SimulationOptions* simulation_of(const Step& step) {
    const auto* task = std::get_if<SimulateTask>(&step.task);
    return task == nullptr ? nullptr : &task->options;
}

bool gives_branches(const Step& step) {
    return kind_of(step) || std::holds_alternative<CurveTask>(step.task) ||
           std::holds_alternative<ExploreTask>(step.task);
}

const Step& repeated_by(const Step& step) {
    const auto* sweep = std::get_if<SweepTask>(&step.task);
    return sweep == nullptr ? step : *sweep->each;
}

const Section* section_of(const Step& step) {
    const auto address = [](const std::optional<Section>& section) { return section ? &*section : nullptr; };
    if (const auto* manifold = std::get_if<ManifoldTask>(&step.task))
        return address(manifold->options.section);
    const SimulationOptions* options = simulation_of(repeated_by(step));
    return options == nullptr ? nullptr : address(options->section);
}

Spec parse_spec(std::string_view bytes, const std::string& file_name,
                const std::vector<NamedValue>& changes) {
    if (bytes.size() > max_spec_size) {
        refuse_file(file_name, fmt::format("a spec may be {} MB at most. Is this the right file?",
                                           max_spec_size / megabyte));
    }
    const auto [text, guessed] = decode(bytes);
    Mistakes mistakes(file_name, text);
    reading::Node root = parse_document(text, mistakes);
    if (!Reader(mistakes).is_object(root, "a spec", R"({"equations": ..., "steps": ...})")) mistakes.raise();
    change_parameters(root, changes, mistakes);
    Spec spec = read_tree(root, mistakes);
    if (guessed)
        spec.warnings.push_back(fmt::format(
            "{} is not UTF-8, and was read as Windows-1252. If letters look wrong, save it as UTF-8.",
            file_name));
    return spec;
}

Spec read_spec(std::istream& stream, const std::string& file_name, const std::vector<NamedValue>& changes) {
    // One byte more than is allowed tells of an endless stream too.
    std::string bytes(max_spec_size + 1, '\0');
    stream.read(bytes.data(), std::ssize(bytes));
    if (stream.bad()) refuse_file(file_name, "cannot be read. Is it a file?");
    bytes.resize(static_cast<std::size_t>(stream.gcount()));
    return parse_spec(bytes, file_name, changes);
}

Spec read_spec(const std::filesystem::path& file, const std::vector<NamedValue>& changes) {
    std::ifstream stream(file, std::ios::binary);
    if (!stream)
        refuse_file(file.string(),
                    fmt::format("cannot be opened: {}.", std::generic_category().message(errno)));
    return read_spec(stream, file.string(), changes);
}

}  // namespace tarry
