// The program's commands. Bad input is thrown, before anything is computed.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tarry::cli {

enum class Exit { success = 0, failure = 1, bad_input = 2, interrupted = 130 };

/// A spec as the command line names it.
struct Source {
    std::string name;                      ///< a file, "-" or a bundled problem
    std::vector<std::string> assignments;  ///< each "NAME=VALUE"
};

struct RunRequest {
    Source source;
    std::string folder = "out";
    std::optional<std::string> only;
    bool fresh = false;
    bool quiet = false;
    std::optional<int> threads;
};

Exit run_spec(const RunRequest& request);
Exit check_spec(const Source& source);
Exit convert_model(const std::string& file);
Exit list_examples();
Exit print_example(const std::string& name);
Exit print_schema();
Exit plot_results(const std::string& folder);

}  // namespace tarry::cli
