#include "commands.hpp"
#include "terminal.hpp"
#include <tarry/problems/folder.hpp>
#include <tarry/problems/text.hpp>

#include <CLI/CLI.hpp>

#include <algorithm>
#include <csignal>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace tarry::cli {
namespace {

void add_source(CLI::App& command, Source& source) {
    command.add_option("SPEC", source.name, "A file, - for standard input, or the name of a bundled problem")
        ->required()
        ->type_name("");
    command.add_option("--set", source.assignments, "Give a parameter another value; may be repeated")
        ->type_name("NAME=VALUE")
        ->allow_extra_args(false);
}

CLI::App* add_run(CLI::App& app, RunRequest& request) {
    constexpr int most_threads = 65536;
    CLI::App* run =
        app.add_subcommand("run", "Run a spec's steps, and save the results, a report and figures");
    add_source(*run, request.source);
    run->add_option("-o,--output", request.folder, "The folder for the results (default: out)")
        ->type_name("DIR");
    run->add_option_function<std::string>(
           "--only", [&request](const std::string& step) { request.only = step; },
           "Run just this step and those that it starts from")
        ->type_name("STEP");
    run->add_flag("--fresh", request.fresh,
                  "Compute the steps again, even those whose saved results would serve");
    run->add_option_function<int>(
           "--threads", [&request](int count) { request.threads = count; },
           "Use N threads at most for branches and cells (default: one for each usable core)")
        ->type_name("N")
        ->check(CLI::Range(1, most_threads).description(""));
    run->add_flag("-q,--quiet", request.quiet, "Print only warnings and errors");
    return run;
}

void require_command(const CLI::App& app, const std::string& word) {
    std::vector<std::string> names;
    for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
    if (word.starts_with('-') || std::ranges::count(names, word) > 0) return;
    throw std::invalid_argument("\"" + word + "\" is not a command." + suggestion(word, names));
}

Exit dispatch(int count, const char* const* arguments) {
    CLI::App app("Tarry: bifurcation analysis of delay differential equations.", "tarry");
    app.set_version_flag("--version", "tarry " TARRY_VERSION);
    app.footer("To begin, try: tarry run threshold");
    app.require_subcommand(0, 1);

    RunRequest request;
    std::string example;
    const CLI::App* run = add_run(app, request);
    CLI::App* check = app.add_subcommand("check", "Show how a spec is understood, without computing");
    add_source(*check, request.source);
    std::string model;
    CLI::App* convert = app.add_subcommand("convert", "Print a spec for an XPPAUT or SBML model");
    convert->add_option("MODEL", model, "The model's file")->required()->type_name("");
    CLI::App* examples = app.add_subcommand("examples", "List the bundled problems, or print one");
    examples->add_option("NAME", example, "The problem to print")->type_name("");
    CLI::App* plot = app.add_subcommand("plot", "Write the report and the figures again from saved results");
    plot->add_option("DIR", request.folder, "The folder with the results")->required()->type_name("");
    const CLI::App* schema = app.add_subcommand("schema", "Print the JSON Schema of specs, for an editor");

    if (count > 1) require_command(app, arguments[1]);
    try {
        app.parse(count, arguments);
    } catch (const CLI::Success& asked) {
        app.exit(asked);
        return Exit::success;
    }
    if (run->parsed()) return run_spec(request);
    if (check->parsed()) return check_spec(request.source);
    if (convert->parsed()) return convert_model(model);
    if (examples->parsed()) return example.empty() ? list_examples() : print_example(example);
    if (plot->parsed()) return plot_results(request.folder);
    if (schema->parsed()) return print_schema();
    complain_in_lines(app.help());
    return Exit::bad_input;
}

Exit guarded(int count, const char* const* arguments) {
    try {
        return dispatch(count, arguments);
    } catch (const CLI::ParseError& error) {
        complain(std::string("tarry: ") + error.what() + ". See \"tarry --help\".");
    } catch (const SpecError& error) {
        complain_in_lines(error.what());
    } catch (const FolderError& error) {
        complain(std::string("tarry: ") + error.what());
    } catch (const std::invalid_argument& error) {
        complain(std::string("tarry: ") + error.what());
    } catch (const std::exception& error) {
        complain(std::string("tarry: ") + error.what());
        return Exit::failure;
    }
    return Exit::bad_input;
}

}  // namespace
}  // namespace tarry::cli

int main(int count, char** arguments) {
    // A reader that leaves early, such as head, must not end a run before it has saved.
    std::signal(SIGPIPE, SIG_IGN);
#ifdef __GLIBC__
    // Work space that goes back to the system after each point costs a page fault for each page of the next.
    constexpr int kept_bytes = 1 << 25;
    mallopt(M_MMAP_THRESHOLD, kept_bytes);
    mallopt(M_TRIM_THRESHOLD, 2 * kept_bytes);
#endif
    return static_cast<int>(tarry::cli::guarded(count, arguments));
}
