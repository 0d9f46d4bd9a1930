#include <tarry/problems/folder.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/storage/files.hpp>
#include <tarry/problems/storage/format.hpp>
#include <tarry/problems/storage/tables.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

namespace tarry {
namespace {

namespace fs = std::filesystem;
using namespace storage;

constexpr const char* list_name = "tarry-files.txt";
constexpr const char* list_heading =
    "# Tarry wrote these files, and may replace or remove them. It touches no others.";

bool is_present(const fs::path& file) {
    std::error_code ignored;
    return fs::exists(fs::symlink_status(file, ignored));
}

FolderError foreign_file(const fs::path& file) {
    return FolderError{
        fmt::format("{} is not among the files that Tarry wrote, and would be overwritten. Move it, or "
                    "choose another folder.",
                    file.string())};
}

std::set<std::string> read_list(const fs::path& file) {
    if (!is_present(file)) return {};
    std::string text = read_file(file);
    std::erase(text, '\r');
    std::istringstream lines(text);
    std::string line;
    if (!std::getline(lines, line) || line != list_heading) throw foreign_file(file);
    std::set<std::string> names;
    while (std::getline(lines, line)) {
        if (is_plain_name(line)) names.insert(line);
    }
    return names;
}

/// results.json comes last: until it is replaced the old one holds, and the solutions that it names are still
/// there.
std::vector<File> files_of(const Results& results) {
    std::vector<File> files;
    for (const StepResult& step : results.steps)
        std::ranges::move(table_files(step, results.spec), std::back_inserter(files));
    std::ranges::move(record_of(results), std::back_inserter(files));
    return files;
}

}  // namespace

OutputFolder::OutputFolder(fs::path path, Purpose purpose) : path_(std::move(path)) {
    make_folder(path_);
    lock_ = lock_folder(path_);
    own_ = read_list(path_ / list_name);
    if (purpose == Purpose::save && is_foreign(results_name)) throw foreign_file(path_ / results_name);
    discard_unfinished(path_);
    std::erase_if(own_, [&](const std::string& name) { return !is_present(path_ / name); });
    write_list();
}

bool OutputFolder::has_results() const {
    return own_.contains(results_name);
}

std::vector<std::string> OutputFolder::save(const Results& results) {
    if (is_foreign(results_name)) throw foreign_file(path_ / results_name);
    const std::vector<File> files = files_of(results);
    auto left_out = add(files);
    std::erase_if(own_, [&](const std::string& name) {
        return find_named(files, name) == nullptr && remove_file(path_ / name);
    });
    write_list();
    return left_out;
}

std::vector<std::string> OutputFolder::add(const std::vector<File>& files) {
    std::vector<std::string> left_out;
    std::vector<const File*> accepted;
    for (const File& file : files) {
        if (!is_plain_name(file.name))
            throw FolderError(fmt::format("\"{}\" cannot be the name of a file.", file.name));
        if (is_foreign(file.name)) {
            left_out.push_back(file.name);
        } else {
            accepted.push_back(&file);
            own_.insert(file.name);
        }
    }
    // Listed before they exist, so that a run that is killed leaves no file that the next would take for
    // foreign.
    write_list();
    replace_files(path_, accepted);
    return left_out;
}

bool OutputFolder::is_foreign(const std::string& name) const {
    return !own_.contains(name) && is_present(path_ / name);
}

void OutputFolder::write_list() const {
    File list{list_name, fmt::format("{}\n", list_heading)};
    for (const std::string& name : own_) list.contents += name + '\n';
    replace_files(path_, {&list});
}

}  // namespace tarry
