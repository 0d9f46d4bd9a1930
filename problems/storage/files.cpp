#include <tarry/problems/storage/files.hpp>

#include <dirent.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <cerrno>
#include <cstdio>
#include <fstream>

namespace tarry::storage {
namespace {

namespace fs = std::filesystem;

std::error_code last_error() {
    return {errno, std::generic_category()};
}

[[noreturn]] void fail(std::string_view action, const fs::path& path, std::error_code error) {
    throw FolderError(fmt::format("cannot {} {}: {}.", action, path.string(), error.message()));
}

fs::path unfinished(fs::path file) {
    return file += ".tarry-part";
}

void write_unfinished(const fs::path& file, std::string_view contents) {
    discard_unfinished(file);
    // "x" refuses to write through a link.
    std::FILE* stream = std::fopen(unfinished(file).c_str(), "wbx");
    if (stream == nullptr) fail("write", file, last_error());
    const bool written = std::fwrite(contents.data(), 1, contents.size(), stream) == contents.size();
    if (std::fclose(stream) != 0 || !written) fail("write", file, last_error());
}

}  // namespace

bool is_plain_name(std::string_view name) {
    return !name.empty() && name.front() != '.' &&
           name.find_first_of(std::string_view("/\\\n\0", 4)) == std::string_view::npos;
}

void make_folder(const fs::path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) fail("make the folder", folder, error);
}

std::shared_ptr<void> lock_folder(const fs::path& folder) {
    DIR* opened = opendir(folder.c_str());
    if (opened == nullptr) fail("open the folder", folder, last_error());
    std::shared_ptr<void> lock(opened, closedir);
    // Some network file systems have no such locks. They are used without.
    if (flock(dirfd(opened), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        throw FolderError(
            fmt::format("another run is using {}. Wait for it, or choose another folder.", folder.string()));
    }
    return lock;
}

std::string read_file(const fs::path& file) {
    std::error_code error;
    const auto size = fs::file_size(file, error);
    if (error) fail("read", file, error);
    std::string contents(size, '\0');
    if (!std::ifstream(file, std::ios::binary).read(contents.data(), std::ssize(contents)))
        fail("read", file, last_error());
    return contents;
}

void replace_files(const fs::path& folder, const std::vector<const File*>& files) {
    try {
        for (const File* file : files) write_unfinished(folder / file->name, file->contents);
        for (const File* file : files) {
            std::error_code error;
            fs::rename(unfinished(folder / file->name), folder / file->name, error);
            if (error) fail("replace", folder / file->name, error);
        }
    } catch (const FolderError&) {
        for (const File* file : files) discard_unfinished(folder / file->name);
        throw;
    }
}

void discard_unfinished(const fs::path& file) {
    remove_file(unfinished(file));
}

bool remove_file(const fs::path& file) {
    std::error_code error;
    fs::remove(file, error);
    return !error;
}

}  // namespace tarry::storage
