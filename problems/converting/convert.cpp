#include <tarry/problems/converting/convert.hpp>
#include <tarry/problems/converting/run.hpp>
#include <tarry/problems/reading/encoding.hpp>
#include <tarry/problems/spec.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace tarry {
namespace {

using namespace converting;

/// The first character that is not blank.
char opening_of(std::string_view bytes) {
    const std::string text = reading::decode(bytes).text;
    const auto first = text.find_first_not_of(" \t\n");
    return first == std::string::npos ? ' ' : text[first];
}

[[noreturn]] void refuse_model(const std::string& file_name, std::string_view cause) {
    throw SpecError(printable(fmt::format("{}: {}", file_name, cause)));
}

Entries texts_of(const Source& source, const std::string& file_name, const Remarks& remarks) {
    Entries texts;
    if (!source.title.empty()) texts.push_back({"title", json_text(source.title)});
    std::vector<std::string> notes = source.comments;
    notes.insert(notes.end(), remarks.notes().begin(), remarks.notes().end());
    if (!notes.empty()) texts.push_back({"description", json_text(fmt::to_string(fmt::join(notes, "\n")))});
    const std::string name = printable(std::filesystem::path(file_name).filename().string());
    texts.push_back({"source", json_text("Converted from the XPPAUT file " + name)});
    return texts;
}

}  // namespace

Conversion convert_xppaut(std::string_view bytes, const std::string& file_name,
                          const std::optional<std::filesystem::path>& folder) {
    if (bytes.size() > max_model_size) refuse_model(file_name, "a model may be 4 MB at most.");
    Remarks remarks;
    const Source source = read_source(bytes, file_name, folder, remarks);
    const OdeFile file = read_declarations(source.statements, folder, remarks);
    remarks.raise_any();
    if (file.named(Role::variable).empty())
        refuse_model(file_name, "there is no differential equation, such as x'=-x. Is this an XPPAUT file?");

    Translator translator(file, remarks);
    const Sections model = model_sections(file, translator, remarks);
    const Run run = run_of(file, translator, remarks);
    remarks.raise_any();
    const std::string json = checked_json(texts_of(source, file_name, remarks), model, run, file_name);
    return {json, remarks.warnings()};
}

Conversion convert_file(const std::filesystem::path& file) {
    const auto bytes = beginning_of(file, max_model_size + 1);
    if (!bytes) refuse_model(file.string(), "cannot be read. Is it a file?");
    const char opening = opening_of(*bytes);
    if (opening == '<') {
        refuse_model(
            file.string(),
            "SBML is read by Tarry's Python package, with its extra \"sbml\". In Tarry's checkout, run "
            "pip install \".[sbml]\". The tarry command that this installs converts the file.");
    }
    if (opening == '{') refuse_model(file.string(), "this is JSON. A spec needs no converting: run it.");
    return convert_xppaut(*bytes, file.string(), file.parent_path());
}

std::optional<ModelFormat> format_of(const std::filesystem::path& file) {
    constexpr std::size_t enough = 4096;
    // A pipe could not be read again.
    if (std::error_code ignored; !is_regular_file(file, ignored)) return std::nullopt;
    const char opening = opening_of(beginning_of(file, enough).value_or(""));
    if (opening == '<') return ModelFormat::sbml;
    if (opening != '{' && keyword_of(file.extension().string()) == ".ode") return ModelFormat::xppaut;
    return std::nullopt;
}

}  // namespace tarry
