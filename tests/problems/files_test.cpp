// What saving asks of the operating system: locks, temporary files, and the order in which they reach the
// disk.
#include "scratch.hpp"
#include "specs.hpp"
#include "testing.hpp"
#include <tarry/problems/folder.hpp>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <functional>

using namespace tarry;

namespace {

/// Stands in for fsync while it lives. `call` is told whether a folder is synced, and returns an errno or 0.
struct Syncing {
    explicit Syncing(std::function<int(bool)> what) { call = std::move(what); }
    Syncing(const Syncing&) = delete;
    Syncing& operator=(const Syncing&) = delete;
    ~Syncing() { call = nullptr; }

    static inline std::function<int(bool)> call;
};

Results titled(const std::string& title) {
    return {.spec = parse_spec(replaced(wright_with(wright_rest), "{", R"({"title": ")" + title + "\", "),
                               "spec")};
}

std::set<std::string> unfinished_in(const Scratch& scratch) {
    auto names = scratch.names();
    std::erase_if(names, [](const std::string& name) { return !name.ends_with(".tarry-part"); });
    return names;
}

}  // namespace

// This takes the place of the C library's in the whole test program.
extern "C" int fsync(int fd) {
    struct stat status {};
    if (fstat(fd, &status) != 0) return -1;
    errno = Syncing::call ? Syncing::call(S_ISDIR(status.st_mode)) : 0;
    return errno == 0 ? 0 : -1;
}

TEST_CASE("The lock is on a regular file, as NFS needs, and goes with its owner") {
    const Scratch scratch;
    const auto file = scratch.path() / ".tarry-lock";
    scratch.write(".tarry-lock", "");  // left by a killed run
    {
        const OutputFolder folder(scratch.path());
        const int other = open(file.c_str(), O_RDWR);
        REQUIRE(other >= 0);
        CHECK(flock(other, LOCK_EX | LOCK_NB) != 0);
        close(other);
        // A run that is refused leaves the lock in place.
        for (int i = 0; i < 2; ++i)
            CHECK_THROWS_WITH(OutputFolder(scratch.path()), ContainsSubstring("another run"));
    }
    CHECK(scratch.names() == std::set<std::string>{"tarry-files.txt"});
}

TEST_CASE("No temporary name is used twice") {
    const Scratch scratch;
    std::set<std::string> seen;
    std::size_t files = 0;
    const Syncing syncing([&](bool is_folder) {
        seen.merge(unfinished_in(scratch));
        files += is_folder ? 0 : 1;
        return 0;
    });
    for (int i = 0; i < 2; ++i) OutputFolder(scratch.path()).save(titled("same"));
    CHECK(files >= 4);
    CHECK(seen.size() == files);
    CHECK(unfinished_in(scratch).empty());
}

TEST_CASE("New results are on the disk before old files go") {
    const Scratch scratch;
    OutputFolder folder(scratch.path());
    folder.save(titled("old"));
    folder.add({{"stale.svg", ""}});
    bool contents_synced = false;
    bool name_synced = false;
    const auto is_new = [&](const std::string& name) {
        return scratch.read(name).find("novel") != std::string::npos;
    };
    const Syncing syncing([&](bool is_folder) {
        if (is_folder && is_new("results.json") && scratch.has("stale.svg")) name_synced = true;
        if (!is_folder && std::ranges::any_of(unfinished_in(scratch), is_new)) contents_synced = true;
        return 0;
    });
    folder.save(titled("novel"));
    CHECK(contents_synced);
    CHECK(name_synced);
    CHECK_FALSE(scratch.has("stale.svg"));
}

TEST_CASE("Wherever the disk fails, the old results or the new ones open") {
    const int failing = GENERATE(range(0, 6));
    const Scratch scratch;
    OutputFolder folder(scratch.path());
    folder.save(titled("old"));
    int calls = 0;
    const Syncing syncing([&](bool /*is_folder*/) { return calls++ == failing ? ENOSPC : 0; });
    CHECK_THROWS_WITH(folder.save(titled("new")), ContainsSubstring("cannot write"));
    // The list of files and its folder come first, and then results.json.
    CHECK(load_results(scratch.path()).spec.title == (failing <= 2 ? "old" : "new"));
    CHECK(unfinished_in(scratch).empty());
}

TEST_CASE("A file system that cannot sync is used all the same") {
    const Scratch scratch;
    const Syncing syncing([](bool /*is_folder*/) { return EINVAL; });
    OutputFolder(scratch.path()).save(titled("saved"));
    CHECK(load_results(scratch.path()).spec.title == "saved");
}
