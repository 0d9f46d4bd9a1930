#include <tarry/problems/storage/files.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <random>

namespace tarry::storage {
namespace {

namespace fs = std::filesystem;

constexpr const char* lock_name = ".tarry-lock";
constexpr std::string_view unfinished_suffix = ".tarry-part";

std::error_code last_error() {
    return {errno, std::generic_category()};
}

[[noreturn]] void fail(std::string_view action, const fs::path& path, std::error_code error) {
    throw FolderError(fmt::format("cannot {} {}: {}.", action, path.string(), error.message()));
}

/// An open file or folder. If it could not be opened, errno tells why.
class Descriptor {
public:
    Descriptor(const fs::path& path, int flags) : number_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() {
        if (is_open()) close(number_);
    }

    [[nodiscard]] bool is_open() const { return number_ >= 0; }
    [[nodiscard]] int number() const { return number_; }

    /// Waits until the contents are on the disk. A file system that cannot do so counts as having done it.
    [[nodiscard]] bool sync() const { return fsync(number_) == 0 || errno == EINVAL || errno == ENOTSUP; }

private:
    int number_;
};

constexpr int plain_file = O_NOFOLLOW | O_NONBLOCK;

/// NFS passes a lock on to other machines only if it is on a regular file that is open for writing.
std::shared_ptr<Descriptor> open_lock(const fs::path& file) {
    auto lock = std::make_shared<Descriptor>(file, O_RDWR | O_CREAT | plain_file);
    if (lock->is_open()) return lock;
    const std::error_code error = last_error();
    // Another user's can still be locked on a local disk.
    lock = std::make_shared<Descriptor>(file, O_RDONLY | plain_file);
    if (error != std::errc::permission_denied || !lock->is_open()) fail("write", file, error);
    return lock;
}

/// Opens the name again, since NFS may answer stat() from its cache.
bool still_names(const fs::path& file, const Descriptor& opened) {
    const Descriptor again(file, O_RDONLY | plain_file);
    struct stat first {};
    struct stat second {};
    return again.is_open() && fstat(opened.number(), &first) == 0 && fstat(again.number(), &second) == 0 &&
           first.st_ino == second.st_ino;
}

/// Random, since runs on two machines can have the same process number.
fs::path unfinished_name() {
    std::random_device random;
    return fmt::format(".{:08x}{:08x}{}", random(), random(), unfinished_suffix);
}

/// Messages name `file`, which `unfinished` is to become.
void write_unfinished(const fs::path& unfinished, const fs::path& file, std::string_view contents) {
    const Descriptor output(unfinished, O_WRONLY | O_CREAT | O_EXCL);
    if (!output.is_open()) fail("write", file, last_error());
    while (!contents.empty()) {
        constexpr std::size_t most_at_once = 1U << 30U;
        const auto written = write(output.number(), contents.data(), std::min(contents.size(), most_at_once));
        if (written < 0 && errno != EINTR) fail("write", file, last_error());
        if (written > 0) contents.remove_prefix(static_cast<std::size_t>(written));
    }
    if (!output.sync()) fail("write", file, last_error());
}

/// Puts the renamings so far on the disk.
void sync_folder(const fs::path& folder) {
    const Descriptor opened(folder, O_RDONLY | O_DIRECTORY);
    if (!opened.is_open() || !opened.sync()) fail("write", folder, last_error());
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
    const fs::path file = fs::absolute(folder) / lock_name;
    // A run removes the file before it unlocks it. So the one that was opened may be gone once it is locked.
    constexpr int attempts = 10;
    for (int attempt = 0; attempt < attempts; ++attempt) {
        const auto lock = open_lock(file);
        // Some network file systems have no locks. They are used without.
        if (flock(lock->number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) break;
        if (!still_names(file, *lock)) continue;
        return {lock.get(), [lock, file](void* /*descriptor*/) { remove_file(file); }};
    }
    throw FolderError(
        fmt::format("another run is using {}. Wait for it, or choose another folder.", folder.string()));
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
    std::vector<fs::path> unfinished;
    try {
        for (const File* file : files) {
            unfinished.push_back(folder / unfinished_name());
            write_unfinished(unfinished.back(), folder / file->name, file->contents);
        }
        for (std::size_t i = 0; i < files.size(); ++i) {
            std::error_code error;
            fs::rename(unfinished[i], folder / files[i]->name, error);
            if (error) fail("replace", folder / files[i]->name, error);
            // Before the last file and after it.
            if (i + 2 >= files.size()) sync_folder(folder);
        }
    } catch (const FolderError&) {
        for (const fs::path& file : unfinished) remove_file(file);
        throw;
    }
}

void discard_unfinished(const fs::path& folder) {
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
        if (entry->path().native().ends_with(unfinished_suffix)) remove_file(entry->path());
    }
}

bool remove_file(const fs::path& file) {
    std::error_code error;
    fs::remove(file, error);
    return !error;
}

}  // namespace tarry::storage
